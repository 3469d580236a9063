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
options_.endogenous_prior = 2; // refusal: endogenous_prior
estimation(datafile=d);
