# Tiling canon of period 8 for 4 voices
n = 8
A = [1, 2]
B = [0, 2, 4, 6]
x = polygen(ZZ)
p_A = sum(x**k for k in A)
p_B = sum(x**k for k in B)
R_A = [d for d in divisors(n)[1:] if p_A % cyclotomic_polynomial(d) == 0]
R_B = [d for d in divisors(n)[1:] if p_B % cyclotomic_polynomial(d) == 0]
tiles = p_A * p_B % (x**n - 1) == (x**n - 1) // (x - 1)
