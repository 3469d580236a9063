var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
stoch_simul(partial_information); // error: partial_information changes the solution
