# The quotient algebra.

"The polynomials modulo a system's ideal. `basis` has the exponents of its monomials, by rising degree."
struct Quotient
    variables::Vector{Symbol}
    characteristic::Int
    basis::Vector{Vector{Int}}
    handle::Handle
end

Base.show(io::IO, quotient::Quotient) = print(io, "quotient of dimension $(length(quotient.basis)) in ", join(quotient.variables, ", "))

"""
    LibRUR.quotient(system; engine=:f4, choice=:mac, options...) -> Quotient

The quotient of a system with finitely many solutions or none, exactly. The engine and its choice decide the basis.

```jldoctest
julia> quotient = LibRUR.quotient(["x^2 - 2", "3*y - x - 1"]; engine=:border)
quotient of dimension 2 in x, y

julia> LibRUR.multiplication_matrix(quotient, :y) == [0 1; 1//9 2//3]
true

julia> LibRUR.normal_form(quotient, "x*y") == [1//3, 1]
true
```
"""
function quotient(input; options...)::Quotient
    system = PolynomialSystem(input)
    handle = with_options(handle -> output_handle(:quotient, :rur_quotient_new, system.handle, handle); options...)
    basis = exponent_rows(output_integers(:rur_quotient_basis, handle), variable_count(system))
    return Quotient(variables_of(system), characteristic_of(system), basis, handle)
end

"""
    LibRUR.multiplication_matrix(quotient, variable; options...) -> Matrix{Rational{BigInt}}

Row i holds the coordinates of the variable, given by its name or its position, times basis monomial i.
"""
function multiplication_matrix(quotient::Quotient, variable::Union{Integer,Symbol}; options...)::Matrix{Rational{BigInt}}
    index, size = variable isa Symbol ? findfirst(==(variable), quotient.variables) : variable, length(quotient.basis)
    index in eachindex(quotient.variables) || throw(ArgumentError("there is no variable $variable"))
    flat = with_options(handle -> output_integers(:rur_quotient_multiplication_matrix, quotient.handle, Csize_t(index - 1), handle); options...)
    return permutedims(reshape(fractions(flat), size, size))
end

"""
    LibRUR.normal_form(quotient, polynomial; options...) -> Vector{Rational{BigInt}}

The coordinates in the basis of a string, or of a polynomial of the system's ring.
"""
function normal_form(quotient::Quotient, polynomial; options...)::Vector{Rational{BigInt}}
    names = polynomial isa AbstractString ? (variables=quotient.variables,) : NamedTuple()
    system = PolynomialSystem([polynomial]; characteristic=quotient.characteristic, names...)
    return fractions(with_options(handle -> output_integers(:rur_quotient_normal_forms, quotient.handle, system.handle, handle); options...))
end
