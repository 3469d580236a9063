var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
varobs y;
estimated_params;
stderr e, inv_gamma_pdf, 1, inf;
end;
estimation(datafile=d, nobs=[50:60]); // notice: only its first sample is taken. dsge.evaluate_forecasts
