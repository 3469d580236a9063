var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
varobs y;
stoch_simul(order=1);
rho = 0.9; // refusal: the parameter 'rho' changes between
estimated_params;
stderr e, inv_gamma_pdf, 1, inf;
end;
estimation(datafile=d);
