using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Server.Tests.Rules;

/// <summary>A round's past, for a test of one decision. It opens at noon, and closes an hour later.</summary>
internal static class Given
{
    public static DateTimeOffset Noon { get; } = new(2030, 1, 1, 12, 0, 0, TimeSpan.Zero);

    public static DateTimeOffset Deadline { get; } = Noon.AddHours(1);

    public static string Sealed { get; } = Commitment.Compute(new byte[Commitment.SaltBytes], "5");

    public static RoundTerms Terms { get; } =
        new()
        {
            Goods = [new("top", 3), new("side", 1)],
            Reserve = 2,
            ClosesAt = Deadline,
        };

    public static RoundState Round(RoundTerms? terms = null, BidSource source = BidSource.Bidders) =>
        new(RoundRules.Open("r", terms ?? Terms, source, Noon).Value!);

    public static RoundState WithBid(this RoundState round, string bidder) =>
        round.With(RoundRules.Bid(round, new(bidder, 5), Sealed, Noon));

    public static RoundState WithWithdrawal(this RoundState round, string bidder) =>
        round.With(RoundRules.Withdraw(round, bidder, Noon));

    public static RoundState WithAmendment(this RoundState round, Amendment amendment) =>
        round.With(RoundRules.Amend(round, amendment, Noon));

    public static RoundState Closed(this RoundState round) => round.With<Entry>(RoundRules.Close(round, Noon));

    public static RoundState Cancelled(this RoundState round) => round.With(RoundRules.Cancel(round, "A test.", Noon));

    public static RoundState With<T>(this RoundState round, Result<T> decided)
        where T : Entry
    {
        Assert.Null(decided.Refusal);
        round.Evolve(decided.Value!);
        return round;
    }

    public static Result<BidPlaced> WhenBid(this RoundState round, string bidder, Exact amount, DateTimeOffset at) =>
        RoundRules.Bid(round, new(bidder, amount), Sealed, at);

    public static void ThenRefused<T>(this Result<T> decided, string code)
        where T : Entry => Assert.Equal(code, decided.Refusal?.Code);

    public static void Then<T>(this Result<T> decided, T expected)
        where T : Entry =>
        Assert.Equal(EntryText.Write(expected), decided.Refusal?.Message ?? EntryText.Write(decided.Value!));
}
