using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Contract;

/// <summary>A checked-in copy of an interface, so that any change to it shows in a diff.</summary>
internal static class Snapshot
{
    private const string UpdateVariable = "AUCTION_UPDATE_SNAPSHOTS";

    public static string Read(string path) =>
        File.ReadAllText(Path.Combine(Repository.Root, path)).ReplaceLineEndings("\n");

    public static void Matches(string path, string actual)
    {
        actual = actual.ReplaceLineEndings("\n");
        if (Environment.GetEnvironmentVariable(UpdateVariable) == "1")
        {
            File.WriteAllText(Path.Combine(Repository.Root, path), actual);
        }

        var (before, after) = (Read(path).Split('\n'), actual.Split('\n'));
        var same = before.AsSpan().CommonPrefixLength(after);
        Assert.True(
            same == before.Length && same == after.Length,
            $"""
            {path} differs from line {same
                + 1} on. If the change is meant, and breaks no user, run this test with {UpdateVariable}=1.
            - {before.ElementAtOrDefault(same)}
            + {after.ElementAtOrDefault(same)}
            """
        );
    }
}
