# Builds the library with cargo into deps/usr, unless LIBRUR_LIBRARY names a prebuilt one.

import LibGit2, Libdl

const PACKAGE = dirname(@__DIR__)
const UUID = Base.UUID(match(r"uuid = \"(.*?)\"", read(joinpath(PACKAGE, "Project.toml"), String))[1])

"Whether the commit's `julia` folder is this package. Pkg names an installed folder after the hash of its tree."
function holds_this_package(repository::LibGit2.GitRepo, commit::LibGit2.GitHash)::Bool
    try
        tree = LibGit2.GitHash(LibGit2.GitObject(repository, "$commit:julia"))
        return Base.version_slug(UUID, Base.SHA1(string(tree))) == basename(PACKAGE)
    catch failure
        failure isa LibGit2.GitError || rethrow()
        return false
    end
end

"The commits that a reference reaches, the newest first."
function history(repository::LibGit2.GitRepo, reference::String)::Vector{LibGit2.GitHash}
    tip = LibGit2.GitHash(LibGit2.GitCommit(repository, "$reference^{commit}"))
    return LibGit2.with(LibGit2.GitRevWalker(repository)) do walker
        LibGit2.map((commit, _) -> commit, walker; oid=tip, by=LibGit2.Consts.SORT_TOPOLOGICAL)
    end
end

"`Pkg.add` installs the `julia` folder alone, and keeps the whole repository among the depot's clones."
function check_out_crate()::String
    for clones in filter(isdir, joinpath.(DEPOT_PATH, "clones")), clone in joinpath.(clones, readdir(clones))
        isfile(joinpath(clone, "HEAD")) || continue
        repository = LibGit2.GitRepo(clone)
        for reference in LibGit2.ref_list(repository), commit in history(repository, reference)
            holds_this_package(repository, commit) || continue
            crate = mktempdir()
            directory = Base.unsafe_convert(Cstring, crate)
            options = LibGit2.CheckoutOptions(checkout_strategy=LibGit2.Consts.CHECKOUT_FORCE, target_directory=directory)
            GC.@preserve crate LibGit2.checkout_tree(repository, LibGit2.GitCommit(repository, commit); options=options)
            return crate
        end
    end
    error("LibRUR cannot find its Rust sources. Use Pkg.develop on a checkout, or set LIBRUR_LIBRARY.")
end

function build()::Nothing
    Sys.which("cargo") === nothing && error("LibRUR needs cargo to build its library, or LIBRUR_LIBRARY set to a prebuilt one.")
    crate = isfile(joinpath(PACKAGE, "..", "Cargo.toml")) ? dirname(PACKAGE) : check_out_crate()
    target = get(ENV, "CARGO_TARGET_DIR", joinpath(crate, "target"))
    manifest = joinpath(crate, "Cargo.toml")
    run(`cargo build --release --lib --locked --manifest-path $manifest --target-dir $target`)
    name = (Sys.iswindows() ? "rur." : "librur.") * Libdl.dlext
    cp(joinpath(target, "release", name), joinpath(mkpath(joinpath(@__DIR__, "usr")), "librur." * Libdl.dlext); force=true)
    return nothing
end

haskey(ENV, "LIBRUR_LIBRARY") || build()
