var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
planner_objective y^2;
ramsey_model(planner_discount=0.99); // error: ramsey_model is not supported
stoch_simul(order=1);
