# The cost estimate, and what a modular basis shows.

"""
    LibRUR.info(system; basis=false, options...) -> NamedTuple

Predicts the cost of a system from its degrees, without solving it: `bezout_number`, `semi_regular_series`,
`degree_of_regularity`, `largest_matrix` as rows and columns, and over F_2 `boolean_degree_of_regularity`.

With `basis=true` it also computes a basis modulo one `prime`. That gives the `dimension`, the Hilbert series as
`hilbert_numerator` over `(1 - z)^dimension`, the `degree` (the number of solutions with multiplicity, if finite),
the `solution_count` of distinct ones, and with `engine=:f5` its `tallies`. What is unknown is `nothing`.

```jldoctest
julia> facts = LibRUR.info(["x^2 + y^2 - 4", "(x - y)^2"]; basis=true);

julia> (facts.bezout_number, facts.degree_of_regularity, facts.degree, facts.solution_count)
(4, 3, 4, 2)
```
"""
function info(input; basis::Bool=false, options...)::NamedTuple
    settings = Settings(options)
    return consuming(compute(:info, :rur_info_new, settings, live(system_of(input, settings)), Int32(basis))) do facts
        # In the order of the RUR_INFO constants.
        bezout, series, regularity, matrix, boolean, prime, dimension, numerator, degree, count, tallies =
            (output_integers(:rur_info_get, facts, UInt32(fact)) for fact in 0:10)
        small(values) = isempty(values) ? nothing : Int(only(values))
        estimate = (bezout_number=only(bezout), semi_regular_series=series, degree_of_regularity=small(regularity),
                    largest_matrix=Tuple(matrix), boolean_degree_of_regularity=small(boolean))
        basis || return estimate
        steps = [NamedTuple{(:degree, :rows, :zeros, :falls)}(Tuple(Int.(tally))) for tally in Iterators.partition(tallies, 4)]
        (; estimate..., prime=small(prime), dimension=small(dimension), hilbert_numerator=numerator, degree=only(degree),
         solution_count=small(count), tallies=steps)
    end
end
