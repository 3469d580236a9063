// De Jager, Johnston and Steinbach (2015), "A revised Quarterly Projection Model for South Africa",
// South African Reserve Bank Working Paper 15/03. Tags carry the paper's equation numbers, or else its sections.
// Variables are per cent deviations from the steady state; rates are quarterly. Observed rates are per cent a year.
// The paper gives no shock sizes and no world parameters: README.md lists every choice and correction.

// The rule (5) responds to the "sum" of the next four inflation rates, as printed, or to their "average".
// The world's rule keeps the sum: with the average its block has no stable solution.
@#ifndef variant
@#define variant = "sum"
@#endif
@#if variant == "sum"
@#define home_divisor = 1
@#elseif variant == "average"
@#define home_divisor = 4
@#else
@#error "sarb_qpm has the variants sum and average"
@#endif

// The terms of trade respond to commodity prices in "rand", as in the equation, or in "dollars", as Table 3 has it.
@#ifndef commodity_prices
@#define commodity_prices = "rand"
@#endif
@#if commodity_prices != "rand" && commodity_prices != "dollars"
@#error "commodity_prices is rand or dollars"
@#endif

// Quarters to maturity of the long bond
@#define K = 40

var
    pi             ${\pi}$                 (long_name='Headline inflation')
    pi_core        ${\pi^{core}}$          (long_name='Core inflation')
    pi_ad          ${\pi^{ad}}$            (long_name='Administered price inflation, excluding petrol')
    pi_pet         ${\pi^{pet}}$           (long_name='Petrol price inflation')
    u_food         ${u^{food}}$            (long_name='Food price shock, kept for its lag')
    u_s            ${u^s}$                 (long_name='Exchange rate shock, kept for its lag')
    y_gap          ${y - \bar y}$          (long_name='Output gap')
    cls            ${cls}$                 (long_name='Credit lending standards (a rise is a tightening)')

    R              ${R}$                   (long_name='Policy rate')
    R_L            ${R^L}$                 (long_name='Long rate')
    r              ${r}$                   (long_name='Real short rate')
    r_L            ${r^L}$                 (long_name='Real long rate')
    r_bar          ${\bar r}$              (long_name='Equilibrium real short rate')
    r_bar_L        ${\bar r^L}$            (long_name='Equilibrium real long rate')
    tau            ${\tau}$                (long_name='Term premium')

    ds             ${\Delta s}$            (long_name='Nominal depreciation')
    z_gap          ${z - \bar z}$          (long_name='Real exchange rate gap (a rise is a depreciation)')
    xi             ${\xi}$                 (long_name='Risk premium on the rand')
    ca             ${ca}$                  (long_name='Current account balance')
    tot_gap        ${tot - \overline{tot}}$ (long_name='Terms of trade gap')

    y_gap_star     ${y^* - \bar y^*}$      (long_name='World output gap')
    dy_bar_star    ${\Delta\bar y^*}$      (long_name='World potential growth')
    dy_star        ${\Delta y^*}$          (long_name='World growth')
    unc_star       ${unc^*}$               (long_name='World uncertainty')
    pi_star        ${\pi^*}$               (long_name='World inflation')
    pi_p_star      ${\pi^{p*}}$            (long_name='World wholesale inflation, in foreign currency')
    R_star         ${R^*}$                 (long_name='World policy rate')
    R_L_star       ${R^{*L}}$              (long_name='World long rate')
    r_star         ${r^*}$                 (long_name='World real short rate')
    r_L_star       ${r^{*L}}$              (long_name='World real long rate')
    r_bar_star     ${\bar r^*}$            (long_name='World equilibrium real short rate')
    r_bar_L_star   ${\bar r^{*L}}$         (long_name='World equilibrium real long rate')
    tau_star       ${\tau^*}$              (long_name='World term premium')
    pi_oil         ${\pi^{*oil}}$          (long_name='Oil price inflation, in dollars')
    pi_nec         ${\pi^{*nec}}$          (long_name='Non-energy commodity price inflation, in dollars')

    // Levels, which have unit roots
    p              ${p}$                   (long_name='Consumer price level')
    s              ${s}$                   (long_name='Nominal exchange rate (a rise is a depreciation)')
    z              ${z}$                   (long_name='Real exchange rate')
    z_bar          ${\bar z}$              (long_name='Equilibrium real exchange rate')
    tot            ${tot}$                 (long_name='Terms of trade')
    tot_bar        ${\overline{tot}}$      (long_name='Equilibrium terms of trade')
    y_bar_star     ${\bar y^*}$            (long_name='World potential output')
    p_oil          ${p^{*oil}}$            (long_name='Oil price, in dollars')
    p_nec          ${p^{*nec}}$            (long_name='Non-energy commodity prices, in dollars')

    // As measured
    headline_inflation          (long_name='Headline inflation, % a year')
    headline_inflation_yoy      (long_name='Headline inflation, % on a year earlier')
    core_inflation              (long_name='Core inflation, % a year')
    administered_inflation      (long_name='Administered price inflation, % a year')
    petrol_inflation            (long_name='Petrol price inflation, % a year')
    food_inflation              (long_name='Food price inflation, % a year')
    output_gap                  (long_name='Output gap, %')
    lending_standards           (long_name='Lending standards, standardised')
    repo_rate                   (long_name='Repo rate, % a year')
    long_rate                   (long_name='Ten-year yield, % a year')
    equilibrium_real_rate       (long_name='Equilibrium real rate, % a year')
    depreciation                (long_name='Nominal depreciation, % a year')
    real_exchange_rate_gap      (long_name='Real exchange rate gap, %')
    current_account             (long_name='Current account, % of GDP')
    terms_of_trade_growth       (long_name='Growth of the terms of trade, % a year')
    world_output_gap            (long_name='World output gap, %')
    world_potential_growth      (long_name='World potential growth, % a year')
    world_inflation             (long_name='World inflation, % a year')
    world_wholesale_inflation   (long_name='World wholesale inflation, % a year')
    world_uncertainty           (long_name='World uncertainty, standardised')
    world_short_rate            (long_name='World short rate, % a year')
    world_long_rate             (long_name='World long rate, % a year')
    oil_inflation               (long_name='Oil price inflation, % a year')
    commodity_inflation         (long_name='Non-energy commodity price inflation, % a year')
;

varexo
    e_core         (long_name='Core inflation shock')
    e_ad           (long_name='Administered price shock')
    e_pet          (long_name='Petrol price shock')
    e_food         (long_name='Food price shock')
    e_ygap         (long_name='Demand shock')
    e_cls          (long_name='Lending standards shock')
    e_R            (long_name='Monetary policy shock')
    e_r_bar        (long_name='Equilibrium real rate shock')
    e_tau          (long_name='Term premium shock')
    e_s            (long_name='Nominal exchange rate shock')
    e_z_bar        (long_name='Equilibrium real exchange rate shock')
    e_xi           (long_name='Risk premium shock')
    e_ca           (long_name='Current account shock')
    e_tot          (long_name='Terms of trade gap shock')
    e_tot_bar      (long_name='Equilibrium terms of trade shock')
    e_ygap_star    (long_name='World demand shock')
    e_y_bar_star   (long_name='World potential growth shock')
    e_pi_star      (long_name='World inflation shock')
    e_pi_p_star    (long_name='World wholesale price shock')
    e_unc_star     (long_name='World uncertainty shock')
    e_R_star       (long_name='World monetary policy shock')
    e_r_bar_star   (long_name='World equilibrium real rate shock')
    e_tau_star     (long_name='World term premium shock')
    e_oil          (long_name='Oil price shock')
    e_nec          (long_name='Non-energy commodity price shock')
;

parameters
    w_pet              (long_name='Weight of petrol')
    w_ad               (long_name='Weight of other administered prices')
    rho_core           (long_name='Phillips curve: lag')
    sigma_core         (long_name='Phillips curve: lead')
    gamma_ygap         (long_name='Phillips curve: output gap')
    gamma_m            (long_name='Phillips curve: imported prices')
    gamma_food         (long_name='Phillips curve: food prices')
    gamma_zgap         (long_name='Phillips curve: real exchange rate gap')
    gamma_oil          (long_name='Phillips curve: lagged petrol prices')
    theta_s            (long_name='Phillips curve: exchange rate shock')
    rho_ad             (long_name='Administered prices: lag')
    rho_pet            (long_name='Petrol: lag')
    gamma_oil_star     (long_name='Petrol: rand oil price')
    rho_ygap           (long_name='IS curve: lag')
    sigma_ygap         (long_name='IS curve: lead')
    alpha_rrgap        (long_name='IS curve: real short rate gap')
    alpha_rrgapl       (long_name='IS curve: real long rate gap')
    alpha_zgap         (long_name='IS curve: real exchange rate gap')
    alpha_cls          (long_name='IS curve: lending standards')
    alpha_ygap_star    (long_name='IS curve: world output gap')
    rho_R              (long_name='Rule: smoothing')
    phi_pi             (long_name='Rule: inflation')
    phi_ygap           (long_name='Rule: output gap')
    rho_s              (long_name='Parity: backward-looking share')
    psi_s              (long_name='Parity: share of short rates')
    chi_ca             (long_name='Parity: current account')
    chi_tot            (long_name='Parity: terms of trade')
    rho_tot            (long_name='Terms of trade: lag')
    lambda_oil         (long_name='Terms of trade: oil')
    lambda_nec         (long_name='Terms of trade: non-energy commodities')
    rho_cls            (long_name='Persistence of lending standards')
    rho_r_bar          (long_name='Persistence of the equilibrium real rate')
    rho_tau            (long_name='Persistence of the term premium')
    rho_xi             (long_name='Persistence of the risk premium')
    rho_ca             (long_name='Persistence of the current account')

    rho_pi_star        (long_name='World Phillips curve: lag')
    sigma_pi_star      (long_name='World Phillips curve: lead')
    gamma_ygap_star    (long_name='World Phillips curve: output gap')
    rho_ygap_star      (long_name='World IS curve: lag')
    sigma_ygap_star    (long_name='World IS curve: lead')
    alpha_rrgap_star   (long_name='World IS curve: real short rate gap')
    alpha_rrgapl_star  (long_name='World IS curve: real long rate gap')
    alpha_unc_star     (long_name='World IS curve: uncertainty')
    rho_R_star         (long_name='World rule: smoothing')
    phi_pi_star        (long_name='World rule: inflation')
    phi_ygap_star      (long_name='World rule: output gap')
    rho_oil            (long_name='Oil: lag')
    sigma_oil          (long_name='Oil: lead')
    varphi_y_bar       (long_name='Oil: world potential growth')
    varphi_y           (long_name='Oil: world growth')
    rho_nec            (long_name='Non-energy commodities: lag')
    sigma_nec          (long_name='Non-energy commodities: lead')
    omega_y_bar        (long_name='Non-energy commodities: world potential growth')
    omega_y            (long_name='Non-energy commodities: world growth')
    rho_y_bar_star     (long_name='Persistence of world potential growth')
    rho_unc_star       (long_name='Persistence of world uncertainty')
    rho_r_bar_star     (long_name='Persistence of the world equilibrium real rate')
    rho_tau_star       (long_name='Persistence of the world term premium')

    core_target        (long_name='Implicit target for core inflation, % a year')
    spread_ad          (long_name='Mean of administered less core inflation')
    spread_pet         (long_name='Mean of petrol less core inflation')
    spread_food        (long_name='Mean of food less core inflation')
    mean_r             (long_name='Mean real rate, % a year')
    mean_tau           (long_name='Mean term premium, % a year')
    mean_pi_star       (long_name='Mean world inflation, % a year')
    mean_r_star        (long_name='Mean world real rate, % a year')
    mean_tau_star      (long_name='Mean world term premium, % a year')
    mean_dy_star       (long_name='Mean world growth, % a year')
;

// Table 3
w_pet           = 0.04;
w_ad            = 0.16;
rho_core        = 0.57;
sigma_core      = 0.42;
gamma_ygap      = 0.017;
gamma_m         = 0.01;
gamma_food      = 0.2;
gamma_zgap      = 0.001;
rho_ad          = 0.7;
rho_pet         = 0.15;
gamma_oil_star  = 0.15;
rho_ygap        = 0.7;
sigma_ygap      = 0.2;
alpha_rrgap     = 0.3;
alpha_rrgapl    = 0.2;
alpha_zgap      = 0.001;
alpha_cls       = 0.008;
alpha_ygap_star = 0.12;
rho_R           = 0.93;
phi_pi          = 1.5;
phi_ygap        = 0.15;
rho_s           = 0.15;
psi_s           = 0.3;
chi_ca          = 0.12;
chi_tot         = 0.0006;
rho_tot         = 0.12;
lambda_oil      = -0.3;
lambda_nec      = 1;

// Section 4's target, and Table 1's means less that of core inflation
core_target = 5.2;
spread_ad   = 7.86 - 5.66;
spread_pet  = 10.82 - 5.66;
spread_food = 7.24 - 5.66;

// Not reported, from here on. Above 0.00325, gamma_oil lifts the nominal weights of (4) over one.
gamma_oil = 0.003;
theta_s   = 0.14;
rho_cls   = 0.8;
rho_r_bar = 0.95;
rho_tau   = 0.8;
rho_xi    = 0.8;
rho_ca    = 0.8;

// The world takes the domestic values where there are any
rho_pi_star       = 0.57;
sigma_pi_star     = 0.42;
gamma_ygap_star   = 0.017;
rho_ygap_star     = 0.7;
sigma_ygap_star   = 0.2;
alpha_rrgap_star  = 0.3;
alpha_rrgapl_star = 0.2;
alpha_unc_star    = 0.05;
rho_R_star        = 0.93;
phi_pi_star       = 1.5;
phi_ygap_star     = 0.15;
rho_oil           = 0.2;
sigma_oil         = 0.1;
varphi_y_bar      = 1;
varphi_y          = 4;
rho_nec           = 0.2;
sigma_nec         = 0.1;
omega_y_bar       = 1;
omega_y           = 3;
rho_y_bar_star    = 0.9;
rho_unc_star      = 0.8;
rho_r_bar_star    = 0.95;
rho_tau_star      = 0.8;

mean_r        = 2.5;
mean_tau      = 1;
mean_pi_star  = 2.5;
mean_r_star   = 1;
mean_tau_star = 1;
mean_dy_star  = 3;

model(linear);
    # target = core_target + w_ad*spread_ad + w_pet*spread_pet;

    // Prices

    [name='(3) Headline inflation']
    pi = (1 - w_pet - w_ad)*pi_core + w_ad*pi_ad + w_pet*pi_pet;

    [name='(4) Phillips curve']
    pi_core = rho_core*pi_core(-1) + sigma_core*pi_core(+1)
        + gamma_ygap*y_gap(+4) + gamma_oil*pi_pet(-1)
        + gamma_m*(pi_p_star(-2) + ds(-2) - rho_core^2*(pi_p_star(-4) + ds(-4)))
        + gamma_food*(u_food - rho_core*u_food(-1))
        + gamma_zgap*z_gap + theta_s*(u_s - rho_core*u_s(-1)) + e_core;

    [name='(4) Food price shock']
    u_food = e_food;

    [name='(4) Exchange rate shock']
    u_s = e_s;

    [name='3.1 Administered prices']
    pi_ad = rho_ad*pi_ad(-1) + (1 - rho_ad)*pi_core + e_ad;

    [name='3.1 Petrol prices']
    pi_pet = rho_pet*pi_pet(-1) + (1 - gamma_oil_star - rho_pet)*pi_pet(+1) + gamma_oil_star*(pi_oil + ds) + e_pet;

    // Demand. The paper prints plus signs on the rates and on lending standards.

    [name='3.2 IS curve']
    y_gap = rho_ygap*y_gap(-1) + sigma_ygap*y_gap(+1)
        - alpha_rrgap*(r - r_bar) - alpha_rrgapl*(r_L - r_bar_L)
        + alpha_zgap*z_gap - alpha_cls*cls + alpha_ygap_star*y_gap_star + e_ygap;

    [name='3.2 Lending standards']
    cls = rho_cls*cls(-1) + e_cls;

    // Interest rates, at home and in the world

@#for (w, place, divisor) in [("", "home", home_divisor), ("_star", "world", 1)]
    [name='(5) Policy rule, @{place}']
    R@{w} = rho_R@{w}*R@{w}(-1) + (1 - rho_R@{w})*(r_bar@{w}
        + phi_pi@{w}*(pi@{w}(+1) + pi@{w}(+2) + pi@{w}(+3) + pi@{w}(+4))/@{divisor}
        + phi_ygap@{w}*y_gap@{w}) + e_R@{w};

    [name='3.3 Fisher equation, @{place}']
    r@{w} = R@{w} - pi@{w}(+1);

    [name='3.3 Long rate, @{place}']
    R_L@{w} = (R@{w}
    @#for j in 1:K-1
        + R@{w}(+@{j})
    @#endfor
        )/@{K} + tau@{w};

    [name='3.3 Real long rate, @{place}']
    r_L@{w} = R_L@{w} - (pi@{w}(+1)
    @#for j in 2:K
        + pi@{w}(+@{j})
    @#endfor
        )/@{K};

    [name='3.3 Equilibrium real long rate, @{place}']
    r_bar_L@{w} = (r_bar@{w}
    @#for j in 1:K-1
        + r_bar@{w}(+@{j})
    @#endfor
        )/@{K};

    [name='3.3 Equilibrium real short rate, @{place}']
    r_bar@{w} = rho_r_bar@{w}*r_bar@{w}(-1) + e_r_bar@{w};

    [name='3.3 Term premium, @{place}']
    tau@{w} = rho_tau@{w}*tau@{w}(-1) + e_tau@{w};

@#endfor
    // The exchange rate. Parity is the paper's with s taken from both sides, so that no observable depends on a
    // level. The change in z_bar is e_z_bar. The paper prints the opposite signs on xi and ca.

    [name='3.5 Uncovered interest parity']
    0 = rho_s*(-ds + e_z_bar + pi - pi_star)
        + (1 - rho_s)*(ds(+1) + psi_s*(R_star - R) + (1 - psi_s)*(R_L_star - R_L) + xi - chi_ca*ca - chi_tot*tot_gap)
        + e_s;

    [name='3.5 Real exchange rate gap']
    z_gap = z_gap(-1) + ds + pi_star - pi - e_z_bar;

    [name='3.5 Risk premium']
    xi = rho_xi*xi(-1) + e_xi;

    [name='3.5 Current account']
    ca = rho_ca*ca(-1) + e_ca;

    // The paper prints price levels here, which would make the gap drift for ever.
    [name='3.5 Terms of trade gap']
@#if commodity_prices == "rand"
    tot_gap = rho_tot*tot_gap(-1) + lambda_oil*(pi_oil + ds) + lambda_nec*(pi_nec + ds) + e_tot;
@#else
    tot_gap = rho_tot*tot_gap(-1) + lambda_oil*pi_oil + lambda_nec*pi_nec + e_tot;
@#endif

    // The rest of the world block

    [name='3.6 World IS curve']
    y_gap_star = rho_ygap_star*y_gap_star(-1) + sigma_ygap_star*y_gap_star(+1)
        - alpha_rrgap_star*(r_star - r_bar_star) - alpha_rrgapl_star*(r_L_star - r_bar_L_star)
        - alpha_unc_star*unc_star + e_ygap_star;

    [name='3.6 Oil price']
    pi_oil = rho_oil*pi_oil(-1) + sigma_oil*pi_oil(+1) + varphi_y_bar*dy_bar_star + varphi_y*dy_star + e_oil;

    [name='3.6 Non-energy commodity prices']
    pi_nec = rho_nec*pi_nec(-1) + sigma_nec*pi_nec(+1) + omega_y_bar*dy_bar_star + omega_y*dy_star + e_nec;

    [name='World Phillips curve (not printed)']
    pi_star = rho_pi_star*pi_star(-1) + sigma_pi_star*pi_star(+1) + gamma_ygap_star*y_gap_star + e_pi_star;

    [name='World wholesale prices (not printed)']
    pi_p_star = pi_star + e_pi_p_star;

    [name='World potential growth (not printed)']
    dy_bar_star = rho_y_bar_star*dy_bar_star(-1) + e_y_bar_star;

    [name='World growth (not printed)']
    dy_star = dy_bar_star + y_gap_star - y_gap_star(-1);

    [name='World uncertainty (not printed)']
    unc_star = rho_unc_star*unc_star(-1) + e_unc_star;

    // Levels

    p = p(-1) + pi;
    s = s(-1) + ds;
    z = z_bar + z_gap;
    z_bar = z_bar(-1) + e_z_bar;
    tot = tot_bar + tot_gap;
    tot_bar = tot_bar(-1) + e_tot_bar;
    y_bar_star = y_bar_star(-1) + dy_bar_star;
    p_oil = p_oil(-1) + pi_oil;
    p_nec = p_nec(-1) + pi_nec;

    // Measurement (6). Food has the weight gamma_food in core prices, and u_food is its inflation less the rest's.

    headline_inflation = target + 4*pi;
    headline_inflation_yoy = target + pi + pi(-1) + pi(-2) + pi(-3);
    core_inflation = core_target + 4*pi_core;
    administered_inflation = core_target + spread_ad + 4*pi_ad;
    petrol_inflation = core_target + spread_pet + 4*pi_pet;
    food_inflation = core_target + spread_food + 4*(pi_core + (1 - gamma_food)*u_food);
    output_gap = y_gap;
    lending_standards = cls;
    repo_rate = mean_r + target + 4*R;
    long_rate = mean_r + target + mean_tau + 4*R_L;
    equilibrium_real_rate = mean_r + 4*r_bar;
    depreciation = target - mean_pi_star + 4*ds;
    real_exchange_rate_gap = z_gap;
    current_account = ca;
    terms_of_trade_growth = 4*(tot_gap - tot_gap(-1) + e_tot_bar);
    world_output_gap = y_gap_star;
    world_potential_growth = mean_dy_star + 4*dy_bar_star;
    world_inflation = mean_pi_star + 4*pi_star;
    world_wholesale_inflation = mean_pi_star + 4*pi_p_star;
    world_uncertainty = unc_star;
    world_short_rate = mean_r_star + mean_pi_star + 4*R_star;
    world_long_rate = mean_r_star + mean_pi_star + mean_tau_star + 4*R_L_star;
    oil_inflation = mean_pi_star + 4*pi_oil;
    commodity_inflation = mean_pi_star + 4*pi_nec;
end;

// The unit roots leave the levels free; they are put at zero.
steady_state_model;
    pi = 0; pi_core = 0; pi_ad = 0; pi_pet = 0; u_food = 0; u_s = 0; y_gap = 0; cls = 0;
    R = 0; R_L = 0; r = 0; r_L = 0; r_bar = 0; r_bar_L = 0; tau = 0;
    ds = 0; z_gap = 0; xi = 0; ca = 0; tot_gap = 0;
    y_gap_star = 0; dy_bar_star = 0; dy_star = 0; unc_star = 0; pi_star = 0; pi_p_star = 0; pi_oil = 0; pi_nec = 0;
    R_star = 0; R_L_star = 0; r_star = 0; r_L_star = 0; r_bar_star = 0; r_bar_L_star = 0; tau_star = 0;
    p = 0; s = 0; z = 0; z_bar = 0; tot = 0; tot_bar = 0; y_bar_star = 0; p_oil = 0; p_nec = 0;
    output_gap = 0; lending_standards = 0; real_exchange_rate_gap = 0; current_account = 0;
    terms_of_trade_growth = 0; world_output_gap = 0; world_uncertainty = 0;

    headline_inflation = core_target + w_ad*spread_ad + w_pet*spread_pet;
    headline_inflation_yoy = headline_inflation;
    core_inflation = core_target;
    administered_inflation = core_target + spread_ad;
    petrol_inflation = core_target + spread_pet;
    food_inflation = core_target + spread_food;
    repo_rate = mean_r + headline_inflation;
    long_rate = repo_rate + mean_tau;
    equilibrium_real_rate = mean_r;
    depreciation = headline_inflation - mean_pi_star;
    world_potential_growth = mean_dy_star;
    world_inflation = mean_pi_star;
    world_wholesale_inflation = mean_pi_star;
    world_short_rate = mean_r_star + mean_pi_star;
    world_long_rate = world_short_rate + mean_tau_star;
    oil_inflation = mean_pi_star;
    commodity_inflation = mean_pi_star;
end;

shocks;
    // Fitted to the standard deviations of Table 1
    var e_core;       stderr 0.16;
    var e_ad;         stderr 0.5;
    var e_pet;        stderr 3.6;
    var e_food;       stderr 2;

    // Chosen
    var e_ygap;       stderr 0.35;
    var e_cls;        stderr 0.6;
    var e_R;          stderr 0.1;
    var e_r_bar;      stderr 0.02;
    var e_tau;        stderr 0.08;
    var e_s;          stderr 3;
    var e_z_bar;      stderr 0.5;
    var e_xi;         stderr 0.6;
    var e_ca;         stderr 1;
    var e_tot;        stderr 2;
    var e_tot_bar;    stderr 1;
    var e_ygap_star;  stderr 0.3;
    var e_y_bar_star; stderr 0.05;
    var e_pi_star;    stderr 0.05;
    var e_pi_p_star;  stderr 1;
    var e_unc_star;   stderr 0.6;
    var e_R_star;     stderr 0.06;
    var e_r_bar_star; stderr 0.02;
    var e_tau_star;   stderr 0.06;
    var e_oil;        stderr 12;
    var e_nec;        stderr 6;
end;

// Headline inflation and its three parts are tied by (3), so only three of the four can be observed.
varobs
    headline_inflation administered_inflation petrol_inflation food_inflation output_gap lending_standards
    repo_rate long_rate equilibrium_real_rate depreciation real_exchange_rate_gap current_account
    terms_of_trade_growth world_output_gap world_potential_growth world_inflation world_wholesale_inflation
    world_uncertainty world_short_rate world_long_rate oil_inflation commodity_inflation;

// The paper estimates nothing. Each shock size has a loose prior whose mean is its calibration.
estimated_params;
    stderr e_core,       inv_gamma_pdf, 0.16, inf;
    stderr e_ad,         inv_gamma_pdf, 0.5,  inf;
    stderr e_pet,        inv_gamma_pdf, 3.6,  inf;
    stderr e_food,       inv_gamma_pdf, 2,    inf;
    stderr e_ygap,       inv_gamma_pdf, 0.35, inf;
    stderr e_cls,        inv_gamma_pdf, 0.6,  inf;
    stderr e_R,          inv_gamma_pdf, 0.1,  inf;
    stderr e_r_bar,      inv_gamma_pdf, 0.02, inf;
    stderr e_tau,        inv_gamma_pdf, 0.08, inf;
    stderr e_s,          inv_gamma_pdf, 3,    inf;
    stderr e_z_bar,      inv_gamma_pdf, 0.5,  inf;
    stderr e_xi,         inv_gamma_pdf, 0.6,  inf;
    stderr e_ca,         inv_gamma_pdf, 1,    inf;
    stderr e_tot,        inv_gamma_pdf, 2,    inf;
    stderr e_tot_bar,    inv_gamma_pdf, 1,    inf;
    stderr e_ygap_star,  inv_gamma_pdf, 0.3,  inf;
    stderr e_y_bar_star, inv_gamma_pdf, 0.05, inf;
    stderr e_pi_star,    inv_gamma_pdf, 0.05, inf;
    stderr e_pi_p_star,  inv_gamma_pdf, 1,    inf;
    stderr e_unc_star,   inv_gamma_pdf, 0.6,  inf;
    stderr e_R_star,     inv_gamma_pdf, 0.06, inf;
    stderr e_r_bar_star, inv_gamma_pdf, 0.02, inf;
    stderr e_tau_star,   inv_gamma_pdf, 0.06, inf;
    stderr e_oil,        inv_gamma_pdf, 12,   inf;
    stderr e_nec,        inv_gamma_pdf, 6,    inf;
end;
