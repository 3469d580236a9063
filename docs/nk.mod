// docs/nk.mod: a small New Keynesian model, in per cent a quarter.
@#ifndef variant
@#define variant = "baseline"
@#endif

var x pi r g u gdp_growth inflation fed_funds_rate;
varexo e_g e_u e_R;
parameters beta kappa phi_pi rho_R rho_g rho_u;
beta = 0.99; kappa = 0.1; phi_pi = 1.5; rho_R = 0.75; rho_g = 0.85; rho_u = 0.7;

model(linear);
  x = x(+1) - (r - pi(+1)) + g;              // output gap
  pi = beta*pi(+1) + kappa*x + u;            // inflation
@#if variant == "baseline"
  r = rho_R*r(-1) + (1 - rho_R)*phi_pi*pi + e_R;
@#elseif variant == "no_smoothing"
  r = phi_pi*pi + e_R;
@#else
  @#error "variant must be baseline or no_smoothing"
@#endif
  g = rho_g*g(-1) + e_g;
  u = rho_u*u(-1) + e_u;
  gdp_growth = 0.42 + x - x(-1);             // the observables
  inflation = 1 + pi;
  fed_funds_rate = 1.66 + r;
end;

shocks;
  var e_g; stderr 0.15;
  var e_u; stderr 0.1;
  var e_R; stderr 0.3;
end;

varobs gdp_growth inflation fed_funds_rate;

estimated_params;                            // name, prior, mean, standard deviation
  kappa, gamma_pdf, 0.1, 0.05;
  phi_pi, gamma_pdf, 1.7, 0.25;
  rho_g, beta_pdf, 0.7, 0.1;
  stderr e_g, inv_gamma_pdf, 0.2, inf;
  stderr e_u, inv_gamma_pdf, 0.2, inf;
  stderr e_R, inv_gamma_pdf, 0.2, inf;
end;
