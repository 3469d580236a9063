// A nonlinear growth model whose steady state is found numerically, observed with correlated errors.
var c k y a b c_obs y_obs;
varexo e_a e_b;
parameters alpha beta delta sigma rho_a rho_b level;
alpha = 0.33; beta = 0.985; delta = 0.03; sigma = 1.8; rho_a = 0.9; rho_b = 0.6; level = 1.2;
predetermined_variables k;

model;
  [name='Euler'] exp(b)*c^(-sigma) = beta*exp(b(+1))*c(+1)^(-sigma)*(alpha*y(+1)/k(+1) + 1 - delta);
  k(+1) = (1 - delta)*k + y - c;
  y = a*k^alpha;
  log(a) = (1 - rho_a)*log(level) + rho_a*log(a(-1)) + e_a/100;
  b = rho_b*b(-1) + e_b/100;
  c_obs = 100*log(c/STEADY_STATE(c));
  y_obs = 10*y;
end;

initval; c = 2; k = 20; y = 3; a = 1; y_obs = 30; end;
steady(tolf=1e-13);

shocks;
  var e_a; stderr 0.8;
  var e_b = 0.25;
  corr e_a, e_b = 0.3;
  var c_obs; stderr 0.1;
  var y_obs; stderr 0.2;
end;

varobs c_obs y_obs;
estimated_params;
  alpha, 0.33, 0.31, 0.35, normal_pdf, 0.33, 0.01;
  sigma, gamma_pdf, 1.8, 0.3, 1;
  rho_a, BETA_PDF, 0.8, 0.1;
  rho_b, beta_pdf, 0.4, 0.2, -0.5, 0.95;
  level, uniform_pdf, , , 1.15, 1.25;
  stderr e_a, inv_gamma_pdf, 0.8, 0.3;
  stderr e_b, inv_gamma2_pdf, 0.5, 0.2;
  stderr y_obs, weibull_pdf, 0.2, 0.05;
  corr e_a, e_b, 0.3, -0.9, 0.9, normal_pdf, 0.2, 0.4;
  corr c_obs, y_obs, uniform_pdf, 0, 0.3;
end;
estimation(order=1, datafile=data, first_obs=3, nobs=50, presample=2);
