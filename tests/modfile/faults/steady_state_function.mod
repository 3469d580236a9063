var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
steady_state_model;
y = helper(rho); // error: No helper.m is found
end;
