\\ Rhythm of period 8 with 2 onsets
n = 8;
A = [1, 2];
x = 'x;
p_A = Pol(vecsum([x^k | k <- A]));
R_A = [d | d <- divisors(n), p_A % polcyclo(d) == 0];
