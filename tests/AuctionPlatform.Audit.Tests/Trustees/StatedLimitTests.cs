namespace AuctionPlatform.Audit.Tests;

/// <summary>What the manual says that trustees do not prevent is so, and goes no further.</summary>
public sealed class StatedLimitTests
{
    [Theory]
    [InlineData(2, 3, 0, false)]
    [InlineData(2, 3, 1, true)]
    [InlineData(3, 4, 1, false)]
    [InlineData(3, 4, 2, true)]
    public void Closing_again_takes_twice_the_threshold_less_the_trustees_to_be_dishonest(
        int threshold,
        int trustees,
        int dishonest,
        bool isOpenedAgain
    )
    {
        var first = new Hall(threshold, trustees, roundKeys: true);
        var fork = new Hall(threshold, trustees, roundKeys: true);
        first.Bid("acme", 5);
        fork.Bid("acme", 5);
        fork.Bid("shill", 4.99m);
        var second = ClosedRound.Verify(fork.Close(), Hall.Key);

        // The operator asks no more trustees for the first closing than it must, and the dishonest ones forget it.
        var remembering = first.Panel.Terms.Ids.Take(threshold).Skip(dishonest).ToHashSet();
        var answers = first.Panel.Terms.Ids.Count(id =>
        {
            var earlier = remembering.Contains(id) ? first.Close().Checkpoint : null;
            return Record.Exception(() => Hall.Trustees[id].Release(second, earlier, Hall.Deadline)) is null;
        });

        Assert.Equal(isOpenedAgain, answers >= threshold);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_replaced_envelope_opens_after_the_release_only_with_round_keys(bool roundKeys)
    {
        var hall = new Hall(roundKeys: roundKeys);
        var replaced = hall.Seal("acme", 9).Envelope;
        hall.Bid("acme", replaced);
        hall.Bid("acme", 5);
        var closed = ClosedRound.Verify(hall.Close(), Hall.Key);

        var kept = closed with { Bids = [(closed.Bids[0].Entry, replaced)] };
        var read = kept.Open(hall.Releases("ab")).Openings.Select(opening => opening.Amount);

        Assert.Equal(roundKeys ? ["9"] : [], read);
    }
}
