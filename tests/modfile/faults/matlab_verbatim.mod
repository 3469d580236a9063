var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
verbatim;
M_.params = other; % error: changes M_.params
end;
stoch_simul(order=1);
