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

"The options that msolve's keywords stand for. Its tuning has no counterpart."
function msolve_options(; nr_thrds::Integer=1, info_level::Integer=0, initial_hts=nothing, max_nr_pairs=nothing, la_option=nothing,
                        worker_pool=nothing)::NamedTuple
    return (threads=nr_thrds, verbose=info_level > 0)
end

function solve_over_q(input; options...)::Answer
    system = PolynomialSystem(input)
    characteristic_of(system) == 0 || error("only systems over the rationals are supported here")
    answer = solve(system; options...)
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
    polynomial = input isa Union{AbstractString,PolynomialSystem} ? "" : first(generators(input))
    polynomial isa AbstractString && return (BigInt, Rational{BigInt}, Vector{Rational{BigInt}})
    package = owner(polynomial)
    ring, _ = (isdefined(package, :polynomial_ring) ? package.polynomial_ring : package.PolynomialRing)(package.QQ, "x")
    return (package.ZZ, package.QQ, coefficients -> isempty(coefficients) ? zero(ring) : ring([package.QQ(c) for c in coefficients]))
end

"""
    rational_parametrization(ideal_or_polynomials; nr_thrds=1, info_level=0) -> RationalParametrization

As in AlgebraicSolving.jl, whose tuning keywords are accepted and not needed.

```jldoctest
julia> rational_parametrization(["x^2 - 2", "3*y - x - 1"]).elim == [-1, -6, 9]
true
```
"""
function rational_parametrization(input; precision::Integer=32, keywords...)::RationalParametrization
    answer, (integer, _, polynomial) = solve_over_q(input; msolve_options(; keywords...)...), constructors(input)
    finalize(answer.handle)
    Z, P = typeof(integer(0)), typeof(polynomial(BigInt[]))
    answer.status == :empty && return RationalParametrization{Z,P}([], [], polynomial([big(-1)]), polynomial([big(-1)]), [])
    order, names, form = msolve_layout(answer)
    param = [polynomial(answer.numerators[i] .// answer.denominators[i]) for i in order[1:length(names)-1]]
    return RationalParametrization{Z,P}(names, [integer(l) for l in form], polynomial(answer.f), polynomial(derivative(answer.f)), param)
end

"""
    real_solutions(ideal_or_polynomials; precision=32, interval=false, nr_thrds=1, info_level=0)

As in AlgebraicSolving.jl: a vector of rational coordinates for each real solution, or of `[lower, upper]` pairs.

```jldoctest
julia> round.(Float64.(real_solutions(["x^2 - 2"])[2]); digits=6) == [1.414214]
true
```
"""
function real_solutions(input; precision::Integer=32, interval::Bool=false, keywords...)::Vector
    options, (_, rational, _) = msolve_options(; keywords...), constructors(input)
    boxes, Q = real_solutions(solve_over_q(input; options...); precision=precision, options...), typeof(rational(0))
    interval && return Vector{Vector{Q}}[[[rational(lower), rational(upper)] for (lower, upper) in box.real] for box in boxes]
    return Vector{Q}[[rational((lower + upper) / 2) for (lower, upper) in box.real] for box in boxes]
end

"""
    rational_solutions(ideal_or_polynomials; nr_thrds=1, info_level=0)

As in AlgebraicSolving.jl: a vector of coordinates for each rational solution.
"""
function rational_solutions(input; precision::Integer=32, keywords...)::Vector
    options, (_, rational, _) = msolve_options(; keywords...), constructors(input)
    points = rational_solutions(solve_over_q(input; options...); options...)
    return Vector{typeof(rational(0))}[[rational(x) for x in solution.point] for solution in points]
end

"""
    LibRUR.core_msolve_array(lens, cfs, exps, variable_names, field_char; get_param=1, precision=32, keywords...)

Takes and returns the flat arrays of AlgebraicSolving.jl's `_core_msolve_array`, and so can replace it.
"""
function core_msolve_array(lens::Vector{<:Integer}, cfs::Vector{<:Integer}, exps::Vector{<:Integer}, variable_names::Vector{String},
                           field_char::Integer; get_param::Integer=1, precision::Integer=32,
                           keywords...)::Tuple{Vector{Int32},Vector{String},Vector{BigInt},Vector{BigInt},Vector{BigInt},Vector{Int32}}
    field_char == 0 || error("only systems over the rationals are supported here")
    n, options, ends = length(variable_names), msolve_options(; keywords...), cumsum(Int.(lens))
    (length(cfs), length(exps)) == (2, n) .* sum(lens) || throw(ArgumentError("the arrays' lengths do not fit together"))
    terms = [last-count+1:last for (count, last) in zip(lens, ends)]
    exponents = [[exps[(term-1)*n+1:term*n] for term in range] for range in terms]
    coefficients = [[big(cfs[2term-1]) // big(cfs[2term]) for term in range] for range in terms]
    answer = solve_over_q(PolynomialSystem(exponents, coefficients; variables=variable_names); options...)
    answer.status == :empty && return ([], [], [], [], [], [])

    order, names, form = msolve_layout(answer)
    padded(numerator) = [-numerator; zeros(BigInt, length(answer.f) - 1 - length(numerator))]
    polynomials = [[answer.f, derivative(answer.f)]; [[padded(answer.numerators[i]); answer.denominators[i]] for i in order[1:length(names)-1]]]
    boxes = get_param == 2 ? Solution{Float64}[] : real_solutions(answer; precision=precision, options...)
    finalize(answer.handle)
    bounds = Rational{BigInt}[bound for box in boxes for i in order for bound in box.real[i]]
    return (length.(polynomials), string.(names), form, reduce(vcat, polynomials), numerator.(bounds), trailing_zeros.(denominator.(bounds)))
end
