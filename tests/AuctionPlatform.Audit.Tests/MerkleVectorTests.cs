using System.Text.Json;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Audit.Tests;

/// <summary>The proof vectors of transparency-dev/merkle.</summary>
public sealed class MerkleVectorTests
{
    [Fact]
    public void Every_inclusion_vector_gives_its_expected_result() =>
        Assert.All(Vectors("merkle-inclusion.jsonl"), vector =>
            Assert.Equal(
                !vector.WantErr,
                MerkleProof.ProvesInclusion(
                    vector.LeafHash,
                    (long)vector.LeafIdx,
                    (long)vector.TreeSize,
                    vector.Proof ?? [],
                    vector.Root
                )
            )
        );

    [Fact]
    public void Every_consistency_vector_gives_its_expected_result() =>
        Assert.All(Vectors("merkle-consistency.jsonl"), vector =>
            Assert.Equal(
                !vector.WantErr,
                MerkleProof.ProvesConsistency(
                    (long)vector.Size1,
                    vector.Root1,
                    (long)vector.Size2,
                    vector.Root2,
                    vector.Proof ?? []
                )
            )
        );

    private static List<Vector> Vectors(string name)
    {
        var path = Repository.SharedData(name);
        Assert.SkipWhen(path is null, $"../shared/data/{name} is absent.");
        var vectors = File.ReadLines(path)
            .Select(line => JsonSerializer.Deserialize<Vector>(line, JsonSerializerOptions.Web)!)
            .ToList();
        Assert.Contains(vectors, vector => vector.WantErr);
        Assert.Contains(vectors, vector => !vector.WantErr);
        return vectors;
    }

    private sealed record Vector(
        string Desc,
        bool WantErr,
        string[]? Proof,
        ulong LeafIdx,
        ulong TreeSize,
        byte[]? LeafHash,
        byte[]? Root,
        ulong Size1,
        ulong Size2,
        byte[]? Root1,
        byte[]? Root2
    );
}
