@#for i in 1:5
var y@{i};
@#endfor
varobs z; // error: unknown name 'z'
