# BigInts to and from the library's lists. GMP's limbs have the library's layout, so they are only copied.

@assert Base.GMP.Limb == UInt64 "LibRUR needs a 64-bit Julia"

function integer_list(values::AbstractVector)::Handle
    sizes, limbs = Int64[], UInt64[]
    for value in values
        big_value = convert(BigInt, value)
        push!(sizes, big_value.size)
        GC.@preserve big_value append!(limbs, unsafe_wrap(Array, big_value.d, abs(big_value.size)))
    end
    return output_handle(:integers, :rur_integers_from_limbs, sizes, Csize_t(length(sizes)), limbs, Csize_t(length(limbs)))
end

function output_integers(name::Symbol, arguments...)::Vector{BigInt}
    return consuming(output_handle(:integers, name, arguments...)) do list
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
