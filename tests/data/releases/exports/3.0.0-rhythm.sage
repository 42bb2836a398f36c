# Rhythm of period 8 with 2 onsets
n = 8
A = [1, 2]
x = polygen(ZZ)
p_A = sum(x**k for k in A)
R_A = [d for d in divisors(n)[1:] if p_A % cyclotomic_polynomial(d) == 0]
