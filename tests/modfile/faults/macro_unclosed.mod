@#for i in 1:2 // error: has no @#endfor
