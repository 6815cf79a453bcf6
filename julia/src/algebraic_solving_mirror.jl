# The interface of AlgebraicSolving.jl, and a backend for it.

"""
With `elim(T) = 0`, the last of `vars` is T and each other one is `param[i](T) / denom(T)`. If T is a new
variable, `cfs_lf` has the coefficients of `Σ l_i x_i + T = 0`. The polynomials belong to the package of the
input, and are coefficient vectors where the input had none.
"""
struct RationalParametrization{Z,P}
    vars::Vector{Symbol}
    cfs_lf::Vector{Z}
    elim::P
    denom::P
    param::Vector{P}
end

function solve_over_q(@nospecialize(input), settings::Settings)::Answer
    system = system_of(input, settings)
    characteristic_of(system) == 0 || error("only systems over the rationals are supported here")
    answer = solve(system, settings)
    answer.status == :infinite && error("the dimension of the ideal is greater than zero")
    return answer
end

"The order of the variables, their names with the parameter last, and the form if the parameter is new."
function msolve_layout(answer::Answer)::Tuple{Vector{Int},Vector{Symbol},Vector{BigInt}}
    order, used = collect(eachindex(answer.form)), findall(!iszero, answer.form)
    if length(used) == 1 && answer.form[used[1]] == 1
        order[used[1]], order[end] = order[end], used[1]
        return (order, answer.variables[order], BigInt[])
    end
    name = :A
    while name in answer.variables
        name = Symbol(name, :_)
    end
    return (order, [answer.variables; name], [-answer.form; 1])
end

derivative(f::Vector{BigInt})::Vector{BigInt} = f[2:end] .* (1:length(f)-1)

"Makers of integers, rationals and univariate polynomials of the input's own package."
function constructors(input)::Tuple{Any,Any,Any}
    proper = input isa Union{AbstractString,PolynomialSystem} ? [] : filter(f -> !(f isa Union{Number,AbstractString} || is_dynamic(f)), generators(input))
    isempty(proper) && return (BigInt, Rational{BigInt}, Vector{Rational{BigInt}})
    package = owner(first(proper))
    ring, _ = (isdefined(package, :polynomial_ring) ? package.polynomial_ring : package.PolynomialRing)(package.QQ, "x")
    return (package.ZZ, package.QQ, coefficients -> isempty(coefficients) ? zero(ring) : ring([package.QQ(c) for c in coefficients]))
end

function parametrization(answer::Answer, (integer, _, polynomial)::Tuple)::RationalParametrization
    Z, P = typeof(integer(0)), typeof(polynomial(BigInt[]))
    answer.status == :empty && return RationalParametrization{Z,P}([], [], polynomial([big(-1)]), polynomial([big(-1)]), [])
    order, names, form = msolve_layout(answer)
    param = [polynomial(answer.numerators[i] .// answer.denominators[i]) for i in order[1:length(names)-1]]
    return RationalParametrization{Z,P}(names, [integer(l) for l in form], polynomial(answer.f), polynomial(derivative(answer.f)), param)
end

"Sets a field of an ideal of AlgebraicSolving.jl, unless keywords made another system of it."
function record!(@nospecialize(value), @nospecialize(ideal), field::Symbol, settings::Settings)::Nothing
    is_theirs = ismutable(ideal) && any(name -> hasfield(typeof(ideal), name), (:rat_param, :real_sols, :rat_sols))
    is_theirs && hasfield(typeof(ideal), field) && settings[:variables] === nothing && !has_conditions(settings) && setproperty!(ideal, field, value())
    return nothing
end

"The answer and the makers of its numbers. An ideal gets its `dim` and its `rat_param`."
function solve_ideal(@nospecialize(input), settings::Settings)::Tuple{Answer,Tuple}
    answer, makers = solve_over_q(input, settings), constructors(input)
    record!(() -> answer.status == :empty ? -1 : 0, input, :dim, settings)
    record!(input, :rat_param, settings) do
        own, package = parametrization(answer, makers), parentmodule(typeof(input))
        own isa fieldtype(typeof(input), :rat_param) ? own : package.RationalParametrization(own.vars, own.cfs_lf, own.elim, own.denom, own.param)
    end
    answer.status == :empty && foreach(field -> record!(() -> [], input, field, settings), (:real_sols, :inter_sols))
    return (answer, makers)
end

"""
    rational_parametrization(ideal_or_polynomials; nr_thrds=1, info_level=0) -> RationalParametrization

As in AlgebraicSolving.jl, whose tuning keywords are accepted and not needed. The options of [`LibRUR.solve`](@ref) work too.
This function and the next two fill the fields of its ideals.

```jldoctest
julia> rational_parametrization(["x^2 - 2", "3*y - x - 1"]).elim == [-1, -6, 9]
true
```
"""
function rational_parametrization(input; precision=32, keywords...)::RationalParametrization
    answer, makers = solve_ideal(input, serial_settings(keywords))
    finalize(answer.handle)
    return parametrization(answer, makers)
end

"""
    real_solutions(ideal_or_polynomials; precision=32, interval=false, nr_thrds=1, info_level=0)

As in AlgebraicSolving.jl: a vector of rational coordinates for each real solution, or of `[lower, upper]` pairs.

```jldoctest
julia> round.(Float64.(real_solutions(["x^2 - 2"])[2]); digits=6) == [1.414214]
true
```
"""
function real_solutions(input; precision=32, interval::Bool=false, keywords...)::Vector
    settings = serial_settings(keywords)
    answer, (_, rational, _) = solve_ideal(input, settings)
    boxes, Q = read_solutions(Float64, find_boxes(answer, false, precision, settings)), typeof(rational(0))
    intervals() = Vector{Vector{Q}}[[[rational(lower), rational(upper)] for (lower, upper) in box.real] for box in boxes]
    middles() = Vector{Q}[[rational((lower + upper) / 2) for (lower, upper) in box.real] for box in boxes]
    record!(intervals, input, :inter_sols, settings)
    record!(middles, input, :real_sols, settings)
    return interval ? intervals() : middles()
end

"""
    rational_solutions(ideal_or_polynomials; nr_thrds=1, info_level=0)

As in AlgebraicSolving.jl: a vector of coordinates for each rational solution.
"""
function rational_solutions(input; precision=32, keywords...)::Vector
    settings = serial_settings(keywords)
    answer, (_, rational, _) = solve_ideal(input, settings)
    points = Vector{typeof(rational(0))}[[rational(x) for x in solution.point] for solution in exact_points(answer, settings)]
    record!(() -> copy(points), input, :rat_sols, settings)
    return points
end

"""
    LibRUR.core_msolve_array(lens, cfs, exps, variable_names, field_char; get_param=1, precision=32, keywords...)

Takes and returns the flat arrays of AlgebraicSolving.jl's `_core_msolve_array`, and so can replace it.
"""
function core_msolve_array(lens::Vector{<:Integer}, cfs::Vector{<:Integer}, exps::Vector{<:Integer}, variable_names::Vector{String},
                           field_char::Integer; get_param::Integer=1, precision::Integer=32,
                           keywords...)::Tuple{Vector{Int32},Vector{String},Vector{BigInt},Vector{BigInt},Vector{BigInt},Vector{Int32}}
    field_char == 0 || error("only systems over the rationals are supported here")
    n, settings, ends = length(variable_names), serial_settings(keywords), cumsum(Int.(lens))
    (length(cfs), length(exps)) == (2, n) .* sum(lens) || throw(ArgumentError("the arrays' lengths do not fit together"))
    terms = [last-count+1:last for (count, last) in zip(lens, ends)]
    exponents = [[exps[(term-1)*n+1:term*n] for term in range] for range in terms]
    coefficients = [[big(cfs[2term-1]) // big(cfs[2term]) for term in range] for range in terms]
    answer = solve_over_q(PolynomialSystem(exponents, coefficients; variables=variable_names), settings)
    answer.status == :empty && return ([], [], [], [], [], [])

    order, names, form = msolve_layout(answer)
    padded(numerator) = [-numerator; zeros(BigInt, length(answer.f) - 1 - length(numerator))]
    polynomials = [[answer.f, derivative(answer.f)]; [[padded(answer.numerators[i]); answer.denominators[i]] for i in order[1:length(names)-1]]]
    boxes = get_param == 2 ? Solution{Float64}[] : read_solutions(Float64, find_boxes(answer, false, precision, settings))
    finalize(answer.handle)
    bounds = Rational{BigInt}[bound for box in boxes for i in order for bound in box.real[i]]
    return (length.(polynomials), string.(names), form, reduce(vcat, polynomials), numerator.(bounds), trailing_zeros.(denominator.(bounds)))
end
