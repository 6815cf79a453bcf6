# Options, and long calls that Ctrl-C can stop.

# In the order of the C constants.
const STRATEGIES = (:sparse, :random, :deterministic, :fewest_from_first, :fewest_from_last)
const ROUTES = (:automatic, :primes, :newton)
const ENGINES = (:f4, :f5, :border)
const CHOICES = (:mac, :dlex, :dinvlex, :random, :minsz, :mix)
const LEVELS = (:checked, :sound, :proved)

function constant(choices::Tuple, choice::Symbol, keyword::String)::UInt32
    index = findfirst(==(choice), choices)
    index === nothing && throw(ArgumentError("$keyword must be one of $choices, not :$choice"))
    return UInt32(index - 1)
end

mutable struct Watch
    verbose::Bool
    stages_seen::UInt64
    interruption::Any
end

# An exception must not unwind through the library. So interrupts are held back during a call, and
# let in here, where one is caught and turned into a cancellation. Passing through Julia code also
# lets a collection that another thread is waiting for go ahead.
function on_progress(data::Ptr{Cvoid}, stage::UInt32, done::UInt64, total::UInt64)::Int32
    watch = unsafe_pointer_to_objref(data)::Watch
    try
        reenable_sigint(GC.safepoint)
        if watch.verbose && watch.stages_seen & (UInt64(1) << stage) == 0
            watch.stages_seen |= UInt64(1) << stage
            # Unlike `println`, this never switches tasks.
            Core.println(Core.stderr, "LibRUR: ", unsafe_string(ccall(symbol(:rur_stage_name), Cstring, (UInt32,), stage)))
        end
        return 0
    catch interruption
        watch.interruption = interruption
        return 1
    end
end

"Runs `action` with an options handle made from the keywords."
function with_options(action; threads::Integer=0, seed::Integer=0, strategy::Symbol=:sparse, form::Union{Nothing,AbstractVector}=nothing,
                      route::Symbol=:automatic, certify::Symbol=:checked, points_suffice::Bool=false, time_limit::Real=0,
                      memory_limit::Integer=0, engine::Symbol=:f4, choice::Symbol=:mac,
                      checkpoint::Union{Nothing,AbstractString}=nothing, tolerance::Real=0, presolve::Bool=true, verbose::Bool=false)
    watch = Watch(verbose, 0, nothing)
    return consuming(output_handle(:options, :rur_options_new)) do options
        call(:rur_options_set_threads, options, Csize_t(threads))
        call(:rur_options_set_seed, options, seed % UInt64)
        call(:rur_options_set_strategy, options, constant(STRATEGIES, strategy, "strategy"))
        call(:rur_options_set_route, options, constant(ROUTES, route, "route"))
        call(:rur_options_set_presolve, options, Int32(presolve))
        call(:rur_options_set_certify, options, constant(LEVELS, certify, "certify"))
        call(:rur_options_set_points_suffice, options, Int32(points_suffice))
        call(:rur_options_set_time_limit, options, Float64(time_limit))
        call(:rur_options_set_memory_limit, options, Csize_t(memory_limit))
        call(:rur_options_set_engine, options, constant(ENGINES, engine, "engine"))
        call(:rur_options_set_choice, options, constant(CHOICES, choice, "choice"))
        call(:rur_options_set_tolerance, options, Float64(tolerance))
        checkpoint === nothing || call(:rur_options_set_checkpoint, options, String(checkpoint))
        form === nothing || consuming(list -> call(:rur_options_set_form, options, list), integer_list(form))
        callback = @cfunction(on_progress, Int32, (Ptr{Cvoid}, UInt32, UInt64, UInt64))
        call(:rur_options_set_progress, options, callback, pointer_from_objref(watch))
        try
            GC.@preserve watch disable_sigint(() -> action(options))
        finally
            watch.interruption === nothing || throw(watch.interruption)
        end
    end
end
