(set-logic QF_NRA) ; a comment
(declare-const x Real)
(declare-fun |a b| () Real)
(declare-const p Bool)
(define-fun sq ((a Real)) Real (* a a))
(assert (let ((s (sq x))) (and (= s 4.0) (distinct x |a b|) (< (ite p x (/ 1 x)) (- 1) 3))))
(check-sat)
