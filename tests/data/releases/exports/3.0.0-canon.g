# Tiling canon of period 8 for 4 voices
n := 8;;
A := [1, 2];;
B := [0, 2, 4, 6];;
x := Indeterminate(Rationals, 1);;
p_A := Sum(A, k -> x^k);;
p_B := Sum(B, k -> x^k);;
R_A := Filtered(DivisorsInt(n), d -> IsZero(p_A mod CyclotomicPolynomial(Rationals, d)));;
R_B := Filtered(DivisorsInt(n), d -> IsZero(p_B mod CyclotomicPolynomial(Rationals, d)));;
tiles := p_A * p_B mod (x^n - 1) = (x^n - 1) / (x - 1);;
