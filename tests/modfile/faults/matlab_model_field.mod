var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
M_.lead_lag_incidence(1) = 0; // error: changes M_.lead_lag_incidence
stoch_simul(order=1);
