using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli.Tests;

public sealed class CapacityColumnTests
{
    private static readonly Terms Tender = new()
    {
        Mechanism = "capacity",
        Direction = Direction.Procurement,
        Reserve = 9,
        Goods = [new("job", 1)],
    };

    [Theory]
    [InlineData("bidder,capacity,bonus\nacme,30000,0.5\nbolt,,\n")]
    [InlineData("Supplier;Name;E-mail;Bonus (EUR);Capacity (words)\nacme;Acme;a@example.org;0,5;30000\nbolt;Bolt;;;\n")]
    public void A_roster_gives_capacities_and_bonuses(string text) =>
        Assert.Equal(
            [new("acme") { Capacity = 30_000, Bonus = 0.5m }, new("bolt")],
            AuctionTables.Roster(Reading.FileOf(text), Reading.NoFlags, Tender)
        );

    [Theory]
    [InlineData("bidder,cap\nacme,30\n", "the column 'cap' is not understood")]
    [InlineData("bidder,qualty\nacme,2\n", "the column 'qualty' is not understood")]
    [InlineData("bidder,\nacme,30\n", "the column 2 is not understood")]
    public void A_roster_column_that_is_not_understood_is_refused(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<InvalidAuctionException>(() =>
                    AuctionTables.Roster(Reading.FileOf(text), Reading.NoFlags, Tender)
                )
                .Message
        );

    [Fact]
    public void Bids_give_capacities_and_bonuses() =>
        Assert.Equal(
            [new("acme", 2) { Capacity = 10, Bonus = 1 }, new("bolt", 5)],
            AuctionTables.Bids(
                Reading.FileOf("bidder,amount,Max capacity,bonus\nacme,2,10,1\nbolt,5,,\n"),
                Reading.NoFlags,
                Tender
            )
        );

    [Fact]
    public void Another_mechanism_refuses_a_capacity_column_unless_it_is_ruled_out()
    {
        const string Text = "bidder,amount,capacity\nacme,2,10\n";
        var ruledOut = Reading.WithColumns(Reading.NoFlags, (TableSetting.CapacityColumn, "none"));

        Reading.OfBids(Text).Refused("row 2", "choose the mechanism capacity", "CapacityColumn=none");
        Reading.OfBids(Reading.FileOf(Text), ruledOut, currency: null).Gave("acme=2");
    }

    [Fact]
    public void Bids_with_no_capacity_column_name_the_numbers_that_went_unread()
    {
        List<string> notes = [];

        AuctionTables.Bids(
            Reading.FileOf("bidder,amount,cap\nacme,2,10\n"),
            Reading.NoFlags with
            {
                Note = notes.Add,
            },
            Tender
        );

        Assert.Contains("'cap' went unread", Assert.Single(notes));
    }
}
