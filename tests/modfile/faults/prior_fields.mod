var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
varobs y;
stoch_simul(order=1);
estimated_params;
rho, 0.5, 0, beta_pdf, 0.5, 0.1; // error: wrong number of fields
end;
