using System.Text;

namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>Auctions whose results were computed from Myerson's integral by separate code.</summary>
public sealed class WorkedCaseTests
{
    private static readonly Case[] Cases =
    [
        .. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "worked.jsonl"))
            .Select(line => AuctionJson.Read<Case>(Encoding.UTF8.GetBytes(line))),
    ];

    public static TheoryData<string> Names => [.. Cases.Select(worked => worked.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_worked_case_gives_its_awards_exactly(string name)
    {
        Case worked = Cases.Single(worked => worked.Name == name);

        var outcome = Auctioneer.Settle(worked.Auction);

        Assert.Equal(
            worked.Awards,
            outcome.Awards.Select(award => new Expected(award.Bidder, $"{award.Weight}", $"{award.Payment}"))
        );
    }

    private sealed record Case(string Name, Auction Auction, IReadOnlyList<Expected> Awards);

    private sealed record Expected(string Bidder, string Weight, string Payment);
}
