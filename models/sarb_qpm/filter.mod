// The filter (1)-(2) of de Jager, Johnston and Steinbach (2015), which splits a series into a trend and a gap.
// It prepares data for model.mod and is no part of that model. With beta = 0 and no covariates it is the
// Hodrick-Prescott filter. Smooth it with the diffuse start.

@#ifndef covariates
@#define covariates = []
@#endif

var
    y          (long_name='The series')
    y_bar      (long_name='Trend')
    dy_bar     (long_name='Growth of the trend')
    gap        (long_name='Gap')
@#for x in covariates
    @{x}
@#endfor
;

varexo e_gap e_trend
@#for x in covariates
    e_@{x}
@#endfor
;

parameters
    beta       (long_name='Persistence of the gap')
    scale      (long_name='Size of the shock to the gap')
    smoothing  (long_name='Smoothing of the Hodrick-Prescott filter to imitate')
@#for x in covariates
    gamma_@{x}
@#endfor
;

beta      = 0.8;
scale     = 1;
smoothing = 4100;
@#for x in covariates
gamma_@{x} = 0;
@#endfor

model(linear);
    // The trend's gain at frequency w is 1/(1 + ratio*|1 - z|^4/|1 - beta*z|^2), with z = exp(iw). This ratio of
    // the shocks' variances makes it one half where the Hodrick-Prescott filter's is: at |1 - z|^4 = 1/smoothing.
    # ratio = smoothing*((1 - beta)^2 + beta/sqrt(smoothing));

    [name='(1) Gap']
    gap = beta*gap(-1)
@#for x in covariates
        + gamma_@{x}*@{x}
@#endfor
        + scale*e_gap;

    [name='(2) Trend']
    dy_bar = dy_bar(-1) + scale/sqrt(ratio)*e_trend;

    y_bar = y_bar(-1) + dy_bar;
    y = y_bar + gap;

    // Covariates are observed and standardised; nothing else is assumed of them after the first period.
@#for x in covariates
    @{x} = e_@{x};
@#endfor
end;

shocks;
    var e_gap;   stderr 1;
    var e_trend; stderr 1;
@#for x in covariates
    var e_@{x}; stderr 1;
@#endfor
end;

varobs y
@#for x in covariates
    @{x}
@#endfor
;
