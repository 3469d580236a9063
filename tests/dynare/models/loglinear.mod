// A closed-form steady state that sets a parameter, solved in logarithms, with a fixed covariance.
var c k h y a g;
varexo e_a e_g;
parameters alpha beta delta hours chi rho;
alpha = 0.3; beta = 0.99; delta = 0.025; hours = 0.33; rho = 0.85;

model;
  1/c = beta/c(+1)*(alpha*y(+1)/k + 1 - delta);
  chi*c/(1 - h) = (1 - alpha)*y/h;
  k = (1 - delta)*k(-1) + y - c - g;
  y = a*k(-1)^alpha*h^(1 - alpha);
  log(a) = rho*log(a(-1)) + e_a;
  log(g/(0.2*STEADY_STATE(y))) = 0.7*log(g(-1)/(0.2*STEADY_STATE(y))) + e_g;
end;

steady_state_model;
  a = 1;
  h = hours;
  ratio = ((1/beta - 1 + delta)/alpha)^(1/(alpha - 1));
  k = ratio*h;
  y = k^alpha*h^(1 - alpha);
  g = 0.2*y;
  c = y - delta*k - g;
  chi = (1 - alpha)*y/h*(1 - h)/c;
end;

shocks;
  var e_a = 0.01^2;
  var e_g; stderr 0.03;
  var e_a, e_g = 0.00005;
end;

varobs y c;
estimated_params;
  alpha, beta_pdf, 0.3, 0.003;
  hours, beta_pdf, 0.33, 0.003;
  rho, beta_pdf, 0.8, 0.1;
  stderr e_a, inv_gamma_pdf, 0.01, 0.002;
  stderr e_g, inv_gamma1_pdf, 0.02, 0.005, 0.01;
end;
estimation(order=1, datafile=data, loglinear);
