"""Dynare's commands and blocks, by what they mean for a first-order solution and its likelihood."""

from pymc_dsge.formulas.places import words

DECLARATIONS = words("var varexo varexo_det parameters trend_var log_trend_var model_local_variable")
# These hold for the whole file, wherever they stand and whatever MATLAB conditions surround them.
STRUCTURE = DECLARATIONS | words(
    """predetermined_variables change_type external_function model model_options steady_state_model varobs
    model_remove model_replace var_remove"""
)
ESTIMATION_SETUP = words(
    """estimated_params estimated_params_init estimated_params_bounds estimated_params_remove observation_trends
    filter_initial_state irf_calibration moment_calibration"""
)
SOLVING = words("stoch_simul estimation")
OTHER_STATE = words(
    """shocks sigma_e initval endval steady check resid unit_root_vars calib_smoother verbatim
    load_params_and_steady_state data set_time"""
)

OUTPUT = words(
    """model_info model_diagnostics write_latex_dynamic_model write_latex_static_model
    write_latex_original_model write_latex_steady_state_model write_latex_definitions
    write_latex_parameter_table write_latex_prior_table collect_latex_files print_bytecode_dynamic_model
    print_bytecode_static_model rplot dynatype dynasave save_params_and_steady_state periods dsample
    forecast conditional_forecast conditional_forecast_paths plot_conditional_forecast shock_groups
    shock_decomposition realtime_shock_decomposition plot_shock_decomposition squeeze_shock_decomposition
    initial_condition_decomposition init2shocks model_comparison bvar_density bvar_forecast histval
    histval_file smoother2histval epilogue compilation_setup varexobs matched_moments generate_irfs
    planner_objective osr_params osr_params_bounds optim_weights bvar_irf matched_irfs matched_irfs_weights"""
)
# These only report, but the sample that they are given stays in force for a later estimation.
SETTING_SAMPLE = words("bvar_density bvar_forecast shock_decomposition realtime_shock_decomposition")
PERFECT_FORESIGHT = words(
    """simul perfect_foresight_setup perfect_foresight_solver extended_path mshocks initval_file
    perfect_foresight_with_expectation_errors_setup perfect_foresight_with_expectation_errors_solver"""
)
# These leave the estimated parameters at values of their own choosing.
MOVING_ESTIMATED = words("identification dynare_sensitivity sensitivity method_of_moments prior_function")
CHANGING_LIKELIHOOD = words("deterministic_trends")
SCALING = words("heteroskedastic_shocks")


def _reason(reason: str, keywords: str) -> dict[str, str]:
    return dict.fromkeys(keywords.split(), reason)


# Refused wherever they stand, since Dynare rewrites the equations for them.
REFUSED_ANYWHERE = {
    **_reason("Ramsey policy", "ramsey_model ramsey_policy ramsey_constraints"),
    **_reason("optimal policy under discretion", "discretionary_policy"),
    **_reason("occasionally binding constraints", "occbin_constraints"),
    **_reason("auxiliary VAR and PAC models", "var_model trend_component_model var_expectation_model pac_model"),
    **_reason("auxiliary VAR and PAC models", "pac_target_info"),
}
REFUSED = {
    **_reason("optimal simple rules", "osr"),
    **_reason("optimal policy", "evaluate_planner_objective"),
    **_reason("occasionally binding constraints", "occbin_setup occbin_solver occbin_graph"),
    **_reason("occasionally binding constraints", "occbin_write_regimes"),
    **_reason("homotopy; assign the final values directly", "homotopy_setup"),
    **_reason("Markov-switching and structural VARs", "markov_switching svar sbvar svar_identification"),
    **_reason("Markov-switching and structural VARs", "ms_estimation ms_simulation ms_irf ms_forecast"),
    **_reason("Markov-switching and structural VARs", "ms_compute_mdd ms_compute_probabilities"),
    **_reason("Markov-switching and structural VARs", "ms_variance_decomposition"),
}

BLOCKS = words(
    """model steady_state_model shocks mshocks initval endval histval estimated_params estimated_params_init
    estimated_params_bounds estimated_params_remove observation_trends deterministic_trends
    heteroskedastic_shocks filter_initial_state irf_calibration moment_calibration homotopy_setup
    conditional_forecast_paths shock_groups init2shocks epilogue matched_moments generate_irfs optim_weights
    osr_params_bounds ramsey_constraints occbin_constraints svar_identification model_replace matched_irfs
    matched_irfs_weights pac_target_info"""
)
KEYWORDS = frozenset().union(
    STRUCTURE,
    ESTIMATION_SETUP,
    SOLVING,
    OTHER_STATE,
    OUTPUT,
    PERFECT_FORESIGHT,
    MOVING_ESTIMATED,
    CHANGING_LIKELIHOOD,
    SCALING,
    REFUSED_ANYWHERE,
    REFUSED,
)
