<?xml version="1.0"?>
<ModPS><vars>x,y</vars><parameters>a</parameters><basedomain>GF(7)</basedomain>
<basis><poly>x^2-a</poly><poly><![CDATA[x*y]]>&#43;1</poly></basis></ModPS>
