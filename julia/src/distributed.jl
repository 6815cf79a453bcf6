# Many primes over the worker processes of Distributed.

function output_bytes(name::Symbol, arguments...)::Vector{UInt8}
    return consuming(output_handle(:bytes, name, arguments...)) do bytes
        data = Ref{Ptr{UInt8}}()
        count = output_count(:rur_bytes_data, bytes, data)
        copy(unsafe_wrap(Array, data[], count))
    end
end

open_plan(bytes::Vector{UInt8})::Handle = output_handle(:plan, :rur_plan_from_bytes, bytes, Csize_t(length(bytes)))

function images(plan::Handle, primes::Vector{UInt64}, options::NamedTuple)::Vector{UInt8}
    return with_options(handle -> output_bytes(:rur_plan_images, plan, primes, Csize_t(length(primes)), handle); options...)
end

"The plan stays on its worker, so this `fetch` moves nothing."
images(plan::Distributed.Future, primes::Vector{UInt64}, options::NamedTuple)::Vector{UInt8} = images(fetch(plan), primes, options)

"Loads this package on a worker, from our own project if the worker's lacks it, and opens the plan there."
function enlist(worker::Int, plan::Vector{UInt8})::Distributed.Future
    package, project = Base.PkgId(@__MODULE__), Base.active_project()
    load = :(Base.locate_package($package) === nothing && push!(LOAD_PATH, $project); Base.require($package); nothing)
    Distributed.remotecall_fetch(Core.eval, worker, Main, load)
    return Distributed.remotecall_wait(open_plan, worker, plan)
end

"Batches grow with the work done, so that those under way at the end are a small waste."
function next_primes(accumulator::Handle, workers::Int, threads::Integer)::Vector{UInt64}
    done = Ref{UInt64}()
    output(UInt64, :rur_accumulator_progress, accumulator, done)
    size = Int(done[]) ÷ (64 * workers * max(threads, 1)) + 1
    return [output(UInt64, :rur_accumulator_next_prime, accumulator) for _ in 1:(size < 8 ? size : 16 * cld(size, 16))*max(threads, 1)]
end

"""
Keeps one worker busy until `results` is closed. With two requests under way it never waits for the accumulator.
Ends with `nothing` if the worker dies: its primes are not missed, as any others serve.
"""
function feed(results::Channel, worker::Int, plan::Vector{UInt8}, draw, options)::Nothing
    outcome = try
        remote = enlist(worker, plan)
        request() = Distributed.remotecall(images, worker, remote, draw(), options())
        pending = request()
        while isopen(results)
            current, pending = pending, request()
            put!(results, fetch(current))
        end
    catch failure
        failure isa Distributed.RemoteException ? failure.captured.ex : worker in Distributed.procs() && !is_lost(failure) ? failure : nothing
    end
    isopen(results) && put!(results, outcome)
    return nothing
end

is_lost(failure)::Bool = failure isa Union{Distributed.ProcessExitedException,Base.IOError,EOFError}

"A count takes that many of the workers, and a list names them."
function chosen_workers(procs::Union{Integer,AbstractVector{<:Integer}})::Vector{Int}
    known = setdiff(Distributed.workers(), Distributed.myid())
    procs isa Integer && return known[1:clamp(procs, 0, length(known))]
    issubset(procs, Distributed.procs()) || throw(ArgumentError("there is no process $(first(setdiff(procs, Distributed.procs())))"))
    return intersect(known, procs)
end

"The result of a system over Q. Whatever work the workers do not live to do is done here."
function solve_distributed(system::PolynomialSystem, workers::Vector{Int}; threads::Integer=1, time_limit::Real=0, options...)::Handle
    deadline = time() + time_limit
    settings() = (; options..., threads=threads, time_limit=time_limit == 0 ? 0.0 : max(deadline - time(), 1e-9))
    quiet() = (; settings()..., verbose=false)
    plan = with_options(handle -> output_handle(:plan, :rur_plan_new, system.handle, handle); settings()...)
    accumulator = with_options(handle -> output_handle(:accumulator, :rur_accumulator_new, plan, handle); settings()...)
    results, alive, bytes = Channel{Any}(Inf), length(workers), output_bytes(:rur_plan_to_bytes, plan)
    is_complete() = output(Int32, :rur_accumulator_is_complete, accumulator) != 0
    draw() = next_primes(accumulator, max(alive, 1), threads)
    try
        is_complete() || foreach(worker -> @async(feed(results, worker, bytes, draw, quiet)), workers)
        while !is_complete()
            batch = alive == 0 ? images(plan, draw(), quiet()) : take!(results)
            if batch isa Vector{UInt8}
                with_options(handle -> call(:rur_accumulator_add, accumulator, batch, Csize_t(length(batch)), handle); quiet()...)
            else
                batch === nothing ? alive -= 1 : throw(batch)
            end
        end
        close(results)
        return with_options(handle -> output_handle(:result, :rur_accumulator_result, accumulator, handle); settings()...)
    finally
        close(results)
        foreach(finalize, (accumulator, plan))
    end
end
