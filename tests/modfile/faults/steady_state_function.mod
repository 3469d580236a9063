var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
steady_state_model;
y = helper(rho); // error: functions in .m files are not supported
end;
