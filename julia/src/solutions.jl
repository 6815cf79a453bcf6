# Real, complex and rational solutions of an answer.

const Interval = Tuple{Rational{BigInt},Rational{BigInt}}

"""
One solution. `point` has the nearest doubles, or exact values for a rational solution.
`real` and `imaginary` have a closed interval `(lower, upper)` for each variable: a box that holds no other solution.
"""
struct Solution{T}
    point::Vector{T}
    multiplicity::Int
    real::Vector{Interval}
    imaginary::Vector{Interval}
end

function Base.show(io::IO, solution::Solution)
    print(io, "(", join(solution.point, ", "), ")", solution.multiplicity > 1 ? " with multiplicity $(solution.multiplicity)" : "")
end

dyadic(mantissa::BigInt, exponent::BigInt)::Rational{BigInt} = (mantissa << max(Int(exponent), 0)) // (big(1) << max(-Int(exponent), 0))

function read_solution(::Type{T}, solutions::Handle, index::Csize_t)::Solution{T} where {T}
    real, imaginary = map((UInt32(0), UInt32(1))) do part
        ends = output_integers(:rur_solutions_box, solutions, index, part)
        Interval[(dyadic(ends[i], ends[i+1]), dyadic(ends[i+2], ends[i+3])) for i in 1:4:length(ends)]
    end
    value(variable, part) = output(Float64, :rur_solutions_double, solutions, index, Csize_t(variable - 1), UInt32(part))
    point = T[complex(value(variable, 0), value(variable, 1)) for variable in eachindex(real)]
    return Solution{T}(point, output_count(:rur_solutions_multiplicity, solutions, index), real, imaginary)
end

function with_solutions(action, name::Symbol, answer::Answer, precision::Integer; options...)
    solutions = with_options(handle -> output_handle(:solutions, name, answer.handle, UInt64(precision), handle); options...)
    return consuming(action, solutions)
end

function read_solutions(::Type{T}, solutions::Handle)::Vector{Solution{T}} where {T}
    return [read_solution(T, solutions, Csize_t(index - 1)) for index in 1:output_count(:rur_solutions_count, solutions)]
end

"""
    real_solutions(answer::Answer; precision=64, options...) -> Vector{Solution{Float64}}

The real solutions, each interval at most `2^-precision` wide, both absolutely and relatively.

```jldoctest
julia> last(real_solutions(LibRUR.solve(["(x^2 - 2)^3", "y"])))
(1.4142135623730951, 0.0) with multiplicity 3
```
"""
function real_solutions(answer::Answer; precision::Integer=64, options...)::Vector{Solution{Float64}}
    return with_solutions(solutions -> read_solutions(Float64, solutions), :rur_result_real_solutions, answer, precision; options...)
end

"""
    complex_solutions(answer_or_system; precision=64, options...) -> Vector{Solution{ComplexF64}}

All solutions: the real ones first, then each other one followed by its conjugate.

```jldoctest
julia> complex_solutions(["x^2 - 2*x + 5"])[1]
(1.0 + 2.0im)
```
"""
function complex_solutions(answer::Answer; precision::Integer=64, options...)::Vector{Solution{ComplexF64}}
    return with_solutions(solutions -> read_solutions(ComplexF64, solutions), :rur_result_complex_solutions, answer, precision; options...)
end

function complex_solutions(input; precision::Integer=64, options...)::Vector{Solution{ComplexF64}}
    return complex_solutions(solve(input; options...); precision=precision, options...)
end

"""
    rational_solutions(answer::Answer; options...) -> Vector{Solution{Rational{BigInt}}}

The solutions in Q or in the prime field, exactly.

```jldoctest
julia> only(rational_solutions(LibRUR.solve(["(2*x - 1)*(x^2 + 1)"])))
(1//2)
```
"""
function rational_solutions(answer::Answer; options...)::Vector{Solution{Rational{BigInt}}}
    handle = with_options(handle -> output_handle(:points, :rur_result_rational_solutions, answer.handle, handle); options...)
    return consuming(handle) do points
        map(Csize_t.(0:output_count(:rur_points_count, points)-1)) do index
            point = fractions(output_integers(:rur_points_coordinates, points, index))
            multiplicity = output_count(:rur_points_multiplicity, points, index)
            Solution{Rational{BigInt}}(point, multiplicity, [(x, x) for x in point], [(0, 0) for _ in point])
        end
    end
end

"""
    LibRUR.signs(answer, polynomials; options...) -> Matrix{Int}

The exact sign of each polynomial (a column) at each real solution (a row).

```jldoctest
julia> LibRUR.signs(LibRUR.solve(["x^2 - 2"]), ["x", "x^4 - 4"]) == [-1 0; 1 0]
true
```
"""
function signs(answer::Answer, polynomials::AbstractVector; options...)::Matrix{Int}
    probes = eltype(polynomials) <: AbstractString ? PolynomialSystem(polynomials; variables=answer.variables) : PolynomialSystem(polynomials)
    return with_solutions(:rur_result_real_solutions, answer, 64; options...) do solutions
        flat = with_options(handle -> output_integers(:rur_solutions_signs, solutions, probes.handle, handle); options...)
        permutedims(reshape(flat, length(polynomials), output_count(:rur_solutions_count, solutions)))
    end
end
