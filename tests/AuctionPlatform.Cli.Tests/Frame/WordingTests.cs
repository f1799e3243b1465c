using AuctionPlatform.Testing;

namespace AuctionPlatform.Cli.Tests;

public sealed class WordingTests
{
    [Theory]
    [InlineData("rounds create", "firmDeadline needs a closesAt.", "--firm-deadline needs a --closes-at.")]
    [InlineData("solve", "The term maxWinners must be above 0.", "--max-winners must be above 0.")]
    [InlineData("series create", "openSeconds must be from 1.", "--open-for must be from 1.")]
    [InlineData("bid spring 1", "This Idempotency-Key was used.", "This --idempotency-key was used.")]
    [InlineData("bills", "The parameter 'after' is wrong.", "--after is wrong.")]
    [InlineData("series amend weekly", "'a' is named twice in 'voidBids'.", "'a' is named twice in --void-bids.")]
    [InlineData(
        "rounds amend spring",
        "The round's minBids is 2, and closesAt's past.",
        "The round's minBids is 2, and --closes-at's past."
    )]
    [InlineData(
        "solve",
        "maxWeight.csv: the good 'a maxWeight b' is odd.",
        "maxWeight.csv: the good 'a maxWeight b' is odd."
    )]
    [InlineData("rounds create round.json", "firmDeadline needs a closesAt.", "firmDeadline needs a closesAt.")]
    public void A_message_names_the_commands_own_flag_for_a_field_unless_JSON_was_given(
        string command,
        string sentence,
        string told
    ) => Assert.Equal(told, FlagNames.In(sentence, Program.Commands().Parse(command)));

    [Fact]
    public async Task The_revenue_is_the_sum_of_the_charges_and_advice_names_flags()
    {
        using var scratch = new Scratch();
        var goods = scratch.Write("goods.csv", "id,weight\ntop,1\nside,1\n");
        var bids = scratch.Write("bids.csv", "bidder,amount\na,5\nb,2\n");

        var run = await Run.Auction(
            "solve",
            "--goods",
            goods,
            "--bids",
            bids,
            "--reserve",
            "0.335",
            "--currency",
            "EUR"
        );

        Assert.Matches(@"(?s) 0\.33 .* 0\.33 .*Revenue: 0\.66 EUR", run.Succeeded().Output);
        Assert.Contains("set --max-winners below 2", run.Error, StringComparison.Ordinal);
    }
}
