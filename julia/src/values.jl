# Other polynomials at the solutions of an answer.

"""
    LibRUR.signs(answer, polynomials; options...) -> Matrix{Int}

The exact sign of each polynomial (a column) at each real solution (a row).

```jldoctest
julia> LibRUR.signs(LibRUR.solve(["x^2 - 2"]), ["x", "x^4 - 4"]) == [-1 0; 1 0]
true
```
"""
function signs(answer::Answer, polynomials; options...)::Matrix{Int}
    settings = settings_for(answer, options)
    return consuming(find_boxes(answer, false, 64, settings)) do solutions
        system = probes(polynomials, answer, settings)
        flat = compute_integers(:rur_solutions_signs, settings, solutions, live(system))
        permutedims(reshape(flat, polynomial_count(system), output_count(:rur_solutions_count, solutions)))
    end
end

"""
    LibRUR.evaluate(answer, polynomials; options...) -> Vector{Vector{Rational{BigInt}}}

The exact value of each polynomial at the solutions. It is `g(T) / f'(T)`, for the answer's `f` and the polynomial `g`
whose coefficients are given from degree 0 up.

```jldoctest
julia> LibRUR.evaluate(LibRUR.solve(["x - y - 1", "y^2 - 2"]), ["x*y/8"]) == [[1//2, 1//2]]
true
```
"""
function evaluate(answer::Answer, polynomials; options...)::Vector{Vector{Rational{BigInt}}}
    settings = settings_for(answer, options)
    flat = compute_integers(:rur_result_values, settings, live(answer), live(probes(polynomials, answer, settings)))
    return [without_trailing_zeros(row[1:end-1] .// row[end]) for row in Iterators.partition(flat, length(answer.f))]
end

"""
    LibRUR.enclose(answer, polynomials; complex=false, precision=64, options...) -> Vector{Solution}

Boxes around the values of the polynomials at each real solution, or at each solution if `complex`. They come in the
order of the solutions, with an interval for each polynomial in place of each variable, and they may meet.

```jldoctest
julia> LibRUR.enclose(LibRUR.solve(["x^2 - 2"]), ["x^3", "x^4"])[1]
(-2.8284271247461903, 4.0)
```
"""
function enclose(answer::Answer, polynomials; complex::Bool=false, precision=64, options...)::Vector
    settings = settings_for(answer, options)
    return consuming(find_boxes(answer, complex, precision, settings)) do solutions
        values = compute(:solutions, :rur_solutions_values, settings, solutions, live(probes(polynomials, answer, settings)))
        read_solutions(number_type(complex), values)
    end
end
