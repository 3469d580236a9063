// Every built-in function, at a point where it is smooth. The shock's steady state is not zero.
var x f1 f2 f3 f4 f5;
varexo e;
parameters m rho;
m = 0.4; rho = 0.5;

model;
  x = (1 - rho)*m + rho*x(-1) + e - 0.1;
  f1 = exp(x) + ln(x) + log10(x) + sqrt(x) + cbrt(x) + x^x + 2^x(-1);
  f2 = sin(x) + cos(x(+1)) + tan(x) + asin(x) + 2*acos(x) + atan(x);
  f3 = abs(-x) + sign(x)*x + max(x, 0.1) + min(x^2, 0.9) + (x > 0.1)*x + (x <= 0.1)*x + (m == 3) + (m != 3);
  f4 = normcdf(x) + normpdf(x) + normcdf(x, 0.1, 2) + normpdf(x, m/2, 0.5) + erf(x);
  f5 = -x^2 + x^-1 + e^2;
end;

initval; e = 0.1; x = 0.4; end;
steady(tolf=1e-13);
shocks; var e; stderr 0.05; var f1 = 0.01; var f2 = 0.01; var f3 = 0.01; var f4 = 0.01; var f5 = 0.01; end;

varobs f1 f2 f3 f4 f5;
estimated_params;
  m, normal_pdf, 0.4, 0.01;
  rho, beta_pdf, 0.5, 0.1;
end;
estimation(order=1, datafile=data);
