# Rhythm of period 8 with 2 onsets
n := 8;;
A := [1, 2];;
x := Indeterminate(Rationals, 1);;
p_A := Sum(A, k -> x^k);;
R_A := Filtered(DivisorsInt(n), d -> IsZero(p_A mod CyclotomicPolynomial(Rationals, d)));;
