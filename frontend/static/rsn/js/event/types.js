/**
 * An event as frontend/event_state.py gives it. docs/api.md explains the fields.
 *
 * @typedef {"P" | "S"} Phase
 *
 * @typedef {object} StoredPick
 * @property {string} site
 * @property {string | null} stream
 * @property {Phase} phase
 * @property {string} time
 * @property {number} lower_s
 * @property {number} upper_s
 * @property {string} polarity
 * @property {boolean} is_enabled
 * @property {boolean} is_automatic
 * @property {boolean} is_used
 * @property {boolean} disagrees
 * @property {number} residual_s
 * @property {number} weight
 * @property {number} distance_km
 *
 * @typedef {object} Origin
 * @property {number | null} number
 * @property {boolean} is_automatic
 * @property {string} time
 * @property {number} latitude
 * @property {number} longitude
 * @property {number} depth_km Null too, if an imported one has none
 * @property {number | null} time_error_s
 * @property {number | null} depth_error_km
 * @property {number | null} horizontal_major_km
 * @property {string | null} grade
 * @property {number | null} rms_s
 * @property {number | null} gap_deg
 * @property {number | null} nearest_km
 * @property {number | null} pick_count
 * @property {number | null} site_count
 * @property {boolean | null} at_edge
 * @property {string} imported_from Only an imported origin has nulls among its figures
 * @property {{fixed_depth_km: number | null}} settings
 * @property {number | null} velocity_model
 * @property {{code: string, message: string}[]} warnings
 *
 * @typedef {{type: string, value: number | null, uncertainty: number | null, site_count: number | null, is_final: boolean, is_lower_bound: boolean, calibration: number, settings: {wood_anderson?: boolean, offset?: number, slope?: number}}} Magnitude
 * @typedef {{site: string, value: number | null, pd_mm: number | null, hypocentral_km: number, is_used: boolean, note: string, correction: number, stream: string, peak_time: string | null, window_start: string | null, window_end: string | null, low_hz: number | null}} SiteMagnitude
 * @typedef {{id: string, verdict: string | null, site: string, standing: string, ppv_vector_mm_s: number | null, pd_vector_mm: number | null, rate_hz: number | null, notes: string[]}} GroundMotion
 * @typedef {{P: number, S: number, distance_km: number, back_azimuth_deg: number}} Path Travel times in seconds
 * @typedef {import("../map/probability.js").Picture} Picture
 *
 * @typedef {object} Wadati
 * @property {number} vp_over_vs
 * @property {number} lag_at_zero_s
 * @property {{site: string, p_s: number, lag_s: number, error_s: number, suspect: Phase | null}[]} pairs
 *
 * @typedef {object} Solution What a set of picks comes to, whether saved or on trial
 * @property {Origin | null} origin
 * @property {Magnitude | null} magnitude
 * @property {StoredPick[]} picks
 * @property {SiteMagnitude[]} site_magnitudes
 * @property {{map: Picture, east: Picture, north: Picture} | null} pictures
 * @property {Record<string, Path>} paths
 * @property {Wadati | null} wadati
 *
 * @typedef {object} Standing
 * @property {string} id
 * @property {string} time
 * @property {string} state
 * @property {string} type
 * @property {string} suggested_type
 * @property {string} suggestion
 * @property {boolean} is_distant
 * @property {string} remark
 * @property {number} review_count
 * @property {GroundMotion[]} ground_motion
 * @property {Record<string, string>} requests
 * @property {{at: string, author: string | null, text: string, is_comment: boolean}[]} history
 * @property {Origin[]} origins
 * @property {string | null} merged_into
 * @property {Record<import("./navigator.js").Step, string | null> & {others_in_queue: number}} steps
 * @property {{id: string, time: string, origin: Origin | null, magnitude: Magnitude | null}[]} nearby
 * @property {[string, number][]} triggers Site, and seconds since 1970
 * @property {Record<Phase, number>} default_bracket_s
 * @property {boolean} is_working
 * @property {boolean} has_failed
 * @property {string} data_version
 * @property {string | null} measured_version
 * @property {string[]} left_out_sites
 * @property {string[]} moved_windows
 * @property {string} url
 * @property {string} api_url
 *
 * @typedef {Solution & Standing} EventState
 */

export {};
