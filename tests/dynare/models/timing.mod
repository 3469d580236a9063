// Long leads and lags on variables and shocks, old expectations, and a price level that no one observes.
var x pi i u p long annual;
varexo e_x e_u e_i;
parameters kappa phi rho news;
kappa = 0.2; phi = 1.7; rho = 0.6; news = 0.5;

model(linear);
  x = 0.5*x(+1) + 0.4*x(-2) - 0.3*(long - pi(+2)) + e_x + news*e_x(-3) + e_u(+1);
  pi = 0.6*EXPECTATION(-1)(pi(+1) + kappa*x) + 0.2*EXPECTATION(-2)(pi) + 0.1*pi(+1) + u;
  i = 0.5*i(-1) + 0.5*phi*annual(+1) + e_i;
  u = rho*u(-1) + e_u - 0.3*e_u(-1);
  p = p(-1) + pi;
  long = (i + i(+1) + i(+2) + i(+3))/4;
  annual = (pi + pi(-1) + pi(-2) + pi(-3))/4;
end;

shocks; var e_x; stderr 0.5; var e_u; stderr 0.3; var e_i; stderr 0.2; end;

varobs x pi long;
estimated_params;
  kappa, gamma_pdf, 0.2, 0.05;
  phi, normal_pdf, 1.7, 0.1;
  rho, beta_pdf, 0.6, 0.1;
  news, normal_pdf, 0.5, 0.2;
  stderr e_x, inv_gamma_pdf, 0.5, inf;
end;
estimation(order=1, datafile=data, diffuse_filter, prefilter=1);
