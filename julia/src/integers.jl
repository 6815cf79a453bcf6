# BigInts to and from the library's lists. GMP's limbs have the library's layout, so they are only copied.

@assert Base.GMP.Limb == UInt64 "LibRUR needs a 64-bit Julia"

"`make(value)`, or else a message that says what the value should have been."
function converted(make, value, what::String)
    try
        return make(value)
    catch failure
        failure isa Union{MethodError,InexactError,ArgumentError,DomainError,ErrorException} || rethrow()
    end
    throw(ArgumentError("$(repr(value)), a $(typeof(value)), is not $what"))
end

function integer_list(values::AbstractVector)::Handle
    sizes, limbs = Int64[], UInt64[]
    for value in values
        big_value = value isa BigInt ? value : converted(BigInt, value, "an integer")::BigInt
        push!(sizes, big_value.size)
        GC.@preserve big_value append!(limbs, unsafe_wrap(Array, big_value.d, abs(big_value.size)))
    end
    return output_handle(:integers, :rur_integers_from_limbs, sizes, Csize_t(length(sizes)), limbs, Csize_t(length(limbs)))
end

output_integers(name::Symbol, arguments...)::Vector{BigInt} = read_integers(output_handle(:integers, name, arguments...))

"It frees the list."
function read_integers(handle::Handle)::Vector{BigInt}
    return consuming(handle) do list
        sizes = Ref{Ptr{Int64}}()
        limbs = output(Ptr{UInt64}, :rur_integers_limbs, list, sizes)
        values = BigInt[]
        for index in 1:output_count(:rur_integers_count, list)
            size = unsafe_load(sizes[], index)
            value = BigInt(; nbits=64 * max(abs(size), 1))
            GC.@preserve value unsafe_copyto!(value.d, limbs, abs(size))
            value.size = size
            limbs += sizeof(UInt64) * abs(size)
            push!(values, value)
        end
        values
    end
end

fractions(flat::Vector{BigInt})::Vector{Rational{BigInt}} = flat[1:2:end] .// flat[2:2:end]
exponent_rows(flat::Vector{BigInt}, variables::Int)::Vector{Vector{Int}} = [Int.(row) for row in Iterators.partition(flat, variables)]
