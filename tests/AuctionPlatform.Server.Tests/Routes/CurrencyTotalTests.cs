using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Routes;

public sealed class CurrencyTotalTests(Platform platform)
{
    [Fact]
    public async Task Spellings_of_one_currency_share_a_total_and_each_line_keeps_its_own()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        string?[] currencies = ["EUR", "eur", "EUR ", " ", null, "credits"];
        foreach (var currency in currencies)
        {
            await node.Operator.CreateRoundAsync(
                TestNode.Round(1) with
                {
                    Reserve = 1.5m,
                    Currency = currency,
                    Decimals = currency == "eur" ? 3 : 2,
                    Bids = [new(bidder.Id, 2)],
                }
            );
        }

        var statement = await bidder.Client.GetStatementAsync(bidder.Id);

        StatementTotal[] totals =
        [
            new("EUR", Direction.Sale, 3, 4.5m, "4.500"),
            new("credits", Direction.Sale, 1, 1.5m, "1.50"),
            new(null, Direction.Sale, 2, 3, "3.00"),
        ];
        Assert.Equal(totals, statement.Totals);
        Assert.Equal(currencies, statement.Items.Select(line => line.Currency));
    }
}
