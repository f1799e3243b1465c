using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class BidPageTests(Platform platform)
{
    [Fact]
    public async Task A_bid_with_nothing_to_compare_it_with_is_confirmed_first()
    {
        var (node, round, bidder) = await OpenAsync();
        using var visitor = await Visitor.SignInAsync(node, bidder.Key);
        Task<Reply> BidAsync(string amount, string confirmed = "") =>
            visitor.PostAsync($"/rounds/{round.Id}/bid", ("amount", amount), ("confirmed", confirmed));

        (await BidAsync("0.85")).Has(200, "no reserve or known amount to compare it with");
        Assert.Equal($"/rounds/{round.Id}#bid", (await BidAsync("0.85", confirmed: "0.85")).Headers["Location"]);
        Assert.Equal(303, (await BidAsync("0.9")).Status);
        await bidder.Client.WithdrawAsync(round.Id);
        (await BidAsync("85")).Has(200, "This bid is not placed");
        await bidder.Client.BidAsync(round.Id, 0.85m);
        await visitor.PostAsync($"/bidders/{bidder.Id}/key");
        (await BidAsync("85")).Has(200, "This bid is not placed");
    }

    [Fact]
    public async Task Each_receipt_has_a_name_of_its_own_and_Verify_names_the_last()
    {
        var (node, round, bidder) = await OpenAsync();
        using var visitor = await Visitor.SignInAsync(node, bidder.Key);

        foreach (var index in (int[])[1, 2])
        {
            await bidder.Client.BidAsync(round.Id, index);
            var file = await visitor.GetAsync($"/rounds/{round.Id}/receipt.json");
            Assert.Contains(
                $"{round.Id}-receipt-{index}.json",
                file.Headers["Content-Disposition"],
                StringComparison.Ordinal
            );
        }

        await node.Operator.CloseAsync(round.Id);
        (await visitor.GetAsync($"/rounds/{round.Id}/verify")).Has(200, $"--receipt {round.Id}-receipt-2.json");
    }

    [Fact]
    public async Task A_bid_under_another_key_says_when_it_was_placed_and_who_saw_that_key()
    {
        var (node, round, bidder) = await OpenAsync();
        await bidder.Client.BidAsync(round.Id, 2);
        var taken = await node.Operator.RotateKeyAsync(bidder.Id);
        var receipt = await node.ClientFor(taken.Key!).BidAsync(round.Id, 1);
        var own = await node.ClientFor(taken.Key!).RotateKeyAsync(bidder.Id);
        using var visitor = await Visitor.SignInAsync(node, own.Key!);

        var page = await visitor.GetAsync($"/rounds/{round.Id}");

        var at = EntryText.Read(receipt.Entry).At.UtcDateTime;
        page.Has(200, FormattableString.Invariant($"It was placed on <time datetime=\"{at:yyyy-MM-dd'T'HH:mm:ss.fff}"));
        page.Has(200, "The key was shown to the operator.");
    }

    [Fact]
    public async Task The_list_marks_the_rounds_in_which_a_bidder_has_a_bid()
    {
        var (node, round, bidder) = await OpenAsync();
        using var visitor = await Visitor.SignInAsync(node, bidder.Key);
        var list = $"/?search={round.Id}";
        await (await node.NewBidderAsync()).Client.BidAsync(round.Id, 1);

        Assert.DoesNotContain("Your bid stands", (await visitor.GetAsync(list)).Html, StringComparison.Ordinal);
        await bidder.Client.BidAsync(round.Id, 2);
        (await visitor.GetAsync(list)).Has(200, "Your bid stands");
        await node.Operator.CloseAsync(round.Id);
        (await visitor.GetAsync(list)).Has(200, "<b>You bid</b>");
    }

    private async Task<(TestNode, RoundView, TestAccount)> OpenAsync()
    {
        var node = await platform.SharedNodeAsync();
        return (node, await node.Operator.CreateRoundAsync(TestNode.Round(3, 1)), await node.NewBidderAsync());
    }
}
