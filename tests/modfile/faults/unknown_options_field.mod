var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
options_.steadystate_flag = 1; // error: options_.steadystate_flag is unknown
stoch_simul(order=1);
