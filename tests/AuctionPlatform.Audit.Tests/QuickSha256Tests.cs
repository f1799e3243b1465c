using System.Security.Cryptography;
using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Audit.Tests;

public sealed class QuickSha256Tests
{
    [Fact]
    public void Any_split_of_any_length_hashes_as_the_whole_does()
    {
        var random = new Random(1);
        for (var length = 0; length < 1_100; length++)
        {
            var input = new byte[length];
            random.NextBytes(input);
            var split = random.Next(length + 1);

            var hash = QuickSha256.Base64(input.AsSpan(..split), input.AsSpan(split..));

            Assert.Equal(Convert.ToBase64String(SHA256.HashData(input)), hash);
        }
    }
}
