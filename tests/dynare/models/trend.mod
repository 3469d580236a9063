// Output and consumption in levels: a common stochastic trend, a cycle and a deterministic slope.
var trend cycle y c;
varexo e_trend e_cycle e_c;
parameters slope loading ar1 ar2 smoothing;
slope = 0.4; loading = 0.9; ar1 = 1.1; ar2 = -0.35; smoothing = 0.5;

model(linear);
  trend = trend(-1) + 0.2*cycle(-1) + e_trend;
  cycle = ar1*cycle(-1) + ar2*cycle(-2) + e_cycle;
  y = trend + cycle;
  c = smoothing*c(-1) + (1 - smoothing)*loading*y(+1) + e_c;
end;

shocks; var e_trend; stderr 0.5; var e_cycle; stderr 0.6; var e_c; stderr 0.3; var y; stderr 0.1; end;

varobs y c;
observation_trends; y(slope); c(slope*loading); end;
estimated_params;
  slope, normal_pdf, 0.4, 0.1;
  loading, normal_pdf, 0.9, 0.05;
  ar1, normal_pdf, 1.1, 0.05;
  smoothing, beta_pdf, 0.5, 0.1;
  stderr e_trend, inv_gamma_pdf, 0.5, 0.2;
  stderr y, inv_gamma_pdf, 0.1, 0.05;
end;
estimation(order=1, datafile=data, diffuse_filter, first_obs=5, presample=3);
