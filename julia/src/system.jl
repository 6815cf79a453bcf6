# Systems, from every kind of input.

"""
    PolynomialSystem(polynomials; characteristic)
    PolynomialSystem(strings; variables, characteristic=0)
    PolynomialSystem(text; characteristic)
    PolynomialSystem(exponents, coefficients; variables, characteristic=0)

A system over Q or a prime field. Every function that takes a system also takes the first argument
of the first three forms directly.

- `polynomials`: of AbstractAlgebra or Nemo, in any monomial ordering, or an ideal with a `gens` field.
- `strings`: one polynomial or equation each. The variables default to the order in which they first appear.
- `text`: a whole system in the text format.
- `exponents[i][j]` is the exponent vector of term `j` of polynomial `i`, and `coefficients[i][j]` its coefficient.

```jldoctest
julia> system = PolynomialSystem([[[2, 0], [0, 0]], [[0, 1], [1, 0]]], [[1, -2], [1, 1//3]]);

julia> zdim_parameterization(system) == zdim_parameterization(["x^2 = 2", "y + x/3"])
true
```
"""
struct PolynomialSystem
    handle::Handle
    PolynomialSystem(handle::Handle) = new(handle)
end

function empty_system(variables::AbstractVector, characteristic::Integer)::PolynomialSystem
    0 <= characteristic <= typemax(Int64) || throw(ArgumentError("the characteristic must be 0 or a prime below 2^63"))
    names = String[string(name) for name in variables]
    return PolynomialSystem(output_handle(:system, :rur_system_new, names, Csize_t(length(names)), UInt64(characteristic)))
end

function PolynomialSystem(text::AbstractString; characteristic::Union{Nothing,Integer}=nothing)
    source = (bytes_of(text), Csize_t(ncodeunits(text)))
    characteristic === nothing && return PolynomialSystem(output_handle(:system, :rur_system_parse, source...))
    return PolynomialSystem(output_handle(:system, :rur_system_parse_with_characteristic, source..., UInt64(characteristic)))
end

function names_in(strings::AbstractVector)::Vector{String}
    # Numbers are matched too, so that the e of 1e-3 is no name.
    words = eachmatch(r"#.*|[\d.]+(?:[eE][+-]?\d+)?|([\p{L}_][\p{L}\p{N}\p{M}_']*(?:\[[\d,]+\])?)", join(strings, "\n"))
    return unique(String[word[1] for word in words if word[1] !== nothing])
end

function PolynomialSystem(strings::AbstractVector{<:AbstractString}; variables::AbstractVector=names_in(strings),
                          characteristic::Union{Nothing,Integer}=nothing)
    system = empty_system(variables, something(characteristic, 0))
    foreach(expression -> call(:rur_system_add_expression, system.handle, String(expression)), strings)
    return system
end

function default_variables(exponents::AbstractVector)::Vector{String}
    index = findfirst(!isempty, exponents)
    return index === nothing ? String[] : ["x$i" for i in eachindex(first(exponents[index]))]
end

function PolynomialSystem(exponents::AbstractVector, coefficients::AbstractVector; variables::AbstractVector=default_variables(exponents),
                          characteristic::Integer=0)
    length.(exponents) == length.(coefficients) || throw(ArgumentError("each term needs one exponent vector and one coefficient"))
    system = empty_system(variables, characteristic)
    for (rows, values) in zip(exponents, coefficients)
        all(row -> length(row) == length(variables), rows) || throw(ArgumentError("an exponent vector has not one entry for each variable"))
        fractions = Rational{BigInt}[value for value in values]
        numerators, denominators = integer_list(numerator.(fractions)), integer_list(denominator.(fractions))
        call(:rur_system_add_polynomial, system.handle, UInt32[e for row in rows for e in row], numerators, denominators)
        finalize(numerators)
        finalize(denominators)
    end
    return system
end

function PolynomialSystem(input; characteristic::Union{Nothing,Integer}=nothing)
    polynomials = generators(input)
    isempty(polynomials) && throw(ArgumentError("a system needs at least one polynomial"))
    first(polynomials) isa AbstractString && return PolynomialSystem(String.(polynomials); characteristic=characteristic)
    package, ring = owner(first(polynomials)), parent(first(polynomials))
    all(polynomial -> parent(polynomial) == ring, polynomials) || throw(ArgumentError("the polynomials belong to different rings"))
    field = package.base_ring(ring)
    p = one(field) isa Real ? big(0) : BigInt(package.characteristic(field))
    exponents = [collect(package.exponent_vectors(polynomial)) for polynomial in polynomials]
    coefficients = [[p == 0 ? as_fraction(c) : as_residue(c) for c in package.coefficients(polynomial)] for polynomial in polynomials]
    return PolynomialSystem(exponents, coefficients; variables=collect(package.symbols(ring)), characteristic=something(characteristic, p))
end

function PolynomialSystem(system::PolynomialSystem; characteristic::Union{Nothing,Integer}=nothing)
    characteristic === nothing && return system
    return PolynomialSystem(output_handle(:system, :rur_system_with_characteristic, system.handle, UInt64(characteristic)))
end

variable_count(system::PolynomialSystem)::Int = output_count(:rur_system_variable_count, system.handle)
variables_of(system::PolynomialSystem)::Vector{Symbol} =
    [Symbol(output_string(:rur_system_variable_name, system.handle, Csize_t(index - 1))) for index in 1:variable_count(system)]
characteristic_of(system::PolynomialSystem)::Int = output(UInt64, :rur_system_characteristic, system.handle)

generators(input::Union{AbstractVector,Tuple}) = collect(input)

function generators(input)
    hasproperty(input, :gens) || throw(ArgumentError("a $(typeof(input)) is no system: give polynomials, an ideal or text"))
    return collect(input.gens)
end

"The package that owns a value's type. Reaching it this way keeps it out of our dependencies."
function owner(value)::Module
    package = Base.moduleroot(parentmodule(typeof(value)))
    isdefined(package, :exponent_vectors) && return package
    isdefined(package, :AbstractAlgebra) && return package.AbstractAlgebra
    throw(ArgumentError("a $(typeof(value)) is no polynomial of AbstractAlgebra or Nemo"))
end

as_fraction(c::Real)::Rational{BigInt} = Rational{BigInt}(c)
as_fraction(c)::Rational{BigInt} = BigInt(numerator(c)) // BigInt(denominator(c))

function as_residue(c)::BigInt
    package = owner(c)
    # Nemo's general finite fields lift only when they are told where to.
    return BigInt(nameof(package) == :Nemo ? package.lift(package.ZZ, c) : package.lift(c))
end
