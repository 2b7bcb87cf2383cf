//! The names that each program keeps for itself, with those that a written file uses.

pub const SINGULAR: &str = "\
    alias align and apply ASSUME attrib bareiss basering betti bigint bigintmat bracket branchTo \
    break breakpoint char char_series charstr checkww chinrem cleardenom close coef coeffs \
    continue contract convhull create_ring cring crossprod datetime dbprint def defined deg \
    degBound degree delete delkbclass denominator det diff dim div division dump echo eliminate \
    else envelope ERROR eval example execute exit export exportto extgcd facstd factmodd \
    factorize farey fetch fglm fglmquot find finduni Float for forif fprintf freemodule fres \
    frwalk GCD gcd gen getdump groebner help highcorner hilb hilbRing homog hres ideal if imap \
    impart importfrom IN indepSet insert int interpolation interred intersect intersect1 intmat \
    intvec jacob janet jet kbase kbclass kbprepare keepring kernel kill killattrib koszul kres \
    laguerre lead leadcoef leadexp leadmonom LIB lift liftstd link list listvar load lres \
    ludecomp luinverse lusolve map matrix max maxideal memory min minbase minor minpoly minres \
    mod mod_init module modulo monitor monomial mpresmat mres mstd mult multBound multiplicity \
    nameof names nc_algebra ncalgebra ncols newline newstruct NF noether not npars nres nrows \
    number numerator nvars open oppose opposite option or ord ordstr package pagewidth par \
    par2varRing parameter pardeg parse_L1 parse_L2 parse_L3 parse_ordering parse_var parstr \
    pause poly polyBucket preimage prime primefactors print printf printlevel proc prune \
    pyobject qhweight QQ qrds qring qslimgb quit quot quot1 quote quotient quotient0 quotient1 \
    quotient2 quotient3 quotient4 quotient5 quotientList R random rank read reduce regularity \
    repart res reservedName reservedNameList resolution restart resultant RETURN return rightstd \
    ring ring_list ringlist rtimer rvar sba setring short simplex simplify size slimgb smatrix \
    sortvec sprintf sqrfree sres Standard status std stdfglm stdhilb string subst sys system syz \
    tensor test timer Top TRACE trace transpose tuple_to_tokens twostd type typeof univariate \
    uressolve vandermonde var variables varstr vdim vector verbose voice waitall waitfirst wedge \
    weight weightKB weightmon while whileif widkbase write ZZ";

pub const MAPLE: &str = "\
    abs add and array assuming Beta break by Catalan catch ceil char Chi coeff cos D degree \
    description diff Digits do done elif else end error exp export factor FAIL false fi finally \
    floor for from GAMMA gamma gcd global if Im implies in infinity int intersect lcm length \
    limit list ln local log map max min minus mod module mul next nops norm not O od op option \
    options or Order order proc product Psi quit quo Re read rem return save seq series set sign \
    signum sin sqrt stop subset sum sys table tan then time to true try type undefined union \
    until use uses vars while xor Zeta";

pub const MAGMA: &str = "\
    adj and assert assert2 assert3 assigned break by case cat catch clear cmpeq cmpne continue \
    declare default delete diff div do elif else end eq error eval exists exit false for forall \
    forward fprintf freeze function ge gt if iload import in intrinsic is join le load local lt \
    meet mod ne not notadj notin notsubset or print printf procedure quit R random read readi \
    repeat require requirege requirerange restore return save sdiff select subset sys then time \
    to true try until vprint vprintf vtime when where while xor";

pub const PYTHON: &str = "\
    and as assert async await break class continue def del elif else except False finally for \
    from GF global if import in Integer is lambda Ne None nonlocal not or pass QQ R raise \
    Rational return symbols sys True try while with yield";

pub const JULIA: &str = "\
    baremodule begin break catch const continue do else elseif end export false finally for \
    function GF global if import in isa let local macro module QQ quote R return struct sys true \
    try using where while";

pub const MATLAB: &str = "\
    break case catch classdef clear continue else elseif end for function global if integer \
    otherwise parfor persistent positive rational real return spmd switch sym syms sys try while";

pub const REDUCE: &str = "\
    all and begin clear comment df do e else end eq equiv ex false for geq go goto i if impl in \
    infinity int lambda leq let neq nil not off on or out pi product repeat repl return step sub \
    sum sys t then true until where while write ws";
