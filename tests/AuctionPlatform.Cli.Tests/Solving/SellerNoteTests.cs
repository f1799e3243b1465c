using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Cli.Tests;

public sealed class SellerNoteTests : IDisposable
{
    private static readonly RoundTerms Tender = new()
    {
        Direction = Direction.Procurement,
        Reserve = 10,
        Goods = [.. Enumerable.Range(0, 60).Select(job => new Good($"job{job}", 10 + (job % 7)))],
        Roster = [new("acme"), new("bolt"), new("cask")],
    };

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public void The_share_that_a_note_names_is_what_the_reserve_prices_when_every_rival_asks_nothing()
    {
        var random = new Random(9);
        var noted = 0;
        for (var run = 0; run < 300; run++)
        {
            var mechanism = random.GetItems(["ef1", "efx", "mms", "capacity", "positions"], 1)[0];
            var terms = Tender with
            {
                Mechanism = mechanism,
                Reserve = 1,
                MaxWinners = random.Next(3) == 0 ? random.Next(1, 5) : null,
                Goods = [.. Tender.Goods.Take(random.Next(1, 9))],
                Roster =
                [
                    .. Tender.Roster!.Select(line =>
                        line with
                        {
                            Capacity = mechanism == "capacity" ? random.Next(5, 50) : (Exact?)null,
                        }
                    ),
                ],
            };
            var auction = new Auction(terms, [.. terms.Roster.Select(line => line.ToBid(0))]);
            var outcome = Auctioneer.Settle(auction);
            var awarded = PlainWords.Roughly(Words.Total(outcome.Awards.Select(award => award.Weight)));
            var share = 100 * PlainWords.Roughly(outcome.Revenue!.Value) / awarded;

            var notes = SellerNotes.Of(auction, outcome);

            Assert.Equal(notes, Previews.Of(terms, 1, 3).Notes ?? []);
            var note = notes.SingleOrDefault(note => note.Contains("reserve", StringComparison.Ordinal));
            Assert.Equal(share > 50, note is not null);
            Assert.True(
                note?.Contains(share == 100 ? ", all of" : $", {(int)share}% of", StringComparison.Ordinal) ?? true,
                note
            );
            noted += note is null ? 0 : 1;
        }

        Assert.InRange(noted, 50, 250);
    }

    [Fact]
    public void A_tender_whose_maxWeight_needs_every_supplier_is_told_so_before_it_is_created()
    {
        var note = Assert.Single(Previews.NotesOn(new(Tender with { MaxWeight = 260 })));

        Assert.Matches(@"With 3 bidders, all of the awarded weight is paid the reserve.*raise maxWeight", note.Text);
        Assert.True(note.IsGrave);
        Assert.Empty(Previews.NotesOn(new(Tender with { MaxWinners = 2 })));
        Assert.Empty(Previews.NotesOn(new(Tender with { Mechanism = "capacity", Roster = null, MaxWeight = 260 })));
    }

    [Theory]
    [InlineData("ef1", 15, null, "'job6', 'job13', 'job20' and 5 more can never be awarded")]
    [InlineData("capacity", null, 15, "no bidder may take more than 15 units; raise a capacity")]
    [InlineData("capacity", null, 100, "the winners can take only 300 of the 774 units")]
    [InlineData("efx", 100, null, "the winners can take only 300 of the 774 units")]
    [InlineData("positions", null, null, "The lightest 57 goods can never be awarded")]
    public void Goods_that_can_never_be_awarded_are_named(string mechanism, int? maxWeight, int? capacity, string words)
    {
        var terms = Tender with
        {
            Mechanism = mechanism,
            MaxWeight = maxWeight,
            Roster = [.. Tender.Roster!.Select(line => line with { Capacity = capacity })],
        };

        Assert.Contains(words, Previews.NotesOn(new(terms))[^1].Text);
    }

    [Fact]
    public async Task Solve_gives_the_note_beside_the_outcome_and_compare_says_who_ignores_capacities()
    {
        var goods = _files.Write("jobs.csv", "id,weight\na,9\nb,7\nc,4\nd,3\ne,2\nf,2\ng,1\n");
        var bids = _files.Write("bids.csv", "bidder,amount,capacity\nacme,2,10\nbolt,5,20\ncask,8,12\ndune,9,\n");
        string[] tender = ["--goods", goods, "--bids", bids, "--direction", "procurement", "--reserve", "10"];

        var solved = await Run.Auction(["solve", .. tender, "--mechanism", "capacity"]);
        var even = await Run.Auction(["solve", .. tender, "--mechanism", "efx", "--capacity-column", "none", "--json"]);
        var compared = await Run.Auction(["compare", .. tender]);

        Assert.Matches(@"bolt +5 +20 +18 +153\.00", solved.Succeeded().Output);
        Assert.DoesNotContain("reserve", solved.Error);
        Assert.Contains("is paid the reserve", even.Error);
        Assert.Empty(even.Json["warnings"]!.AsArray());
        Assert.Matches(@"capacity +\d+ +233", compared.Succeeded().Output);
        Assert.Contains("ignores capacities, and here puts 1 of the bidders over", compared.Output);
    }
}
