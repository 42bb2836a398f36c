\\ Tiling canon of period 8 for 4 voices
n = 8;
A = [1, 2];
B = [0, 2, 4, 6];
x = 'x;
p_A = Pol(vecsum([x^k | k <- A]));
p_B = Pol(vecsum([x^k | k <- B]));
R_A = [d | d <- divisors(n), p_A % polcyclo(d) == 0];
R_B = [d | d <- divisors(n), p_B % polcyclo(d) == 0];
tiles = p_A * p_B % (x^n - 1) == (x^n - 1) / (x - 1);
