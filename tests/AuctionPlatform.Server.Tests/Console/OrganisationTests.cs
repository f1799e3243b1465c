using System.Globalization;
using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.Time.Testing;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.WebConsole;

/// <summary>The work around a round, as a seller, a buyer and a bidder on a phone do it.</summary>
public sealed class OrganisationTests(Platform platform, Browser browser) : IClassFixture<Browser>
{
    private static readonly string[] Advertisers =
    [
        "Alder Shoes",
        "Birch & Co",
        "Cedar Denim",
        "Dune Outdoor",
        "Elm Street Hats",
        "Fjord Knitwear",
        "Gorse Bags",
        "Heath Tailors",
        "Iris Eyewear",
        "Juniper Socks",
        "Kelp Swimwear",
        "Larch Watches",
    ];

    [Fact]
    public async Task A_seller_sees_twelve_bidders_on_one_page_copies_the_round_and_exports_the_month()
    {
        var node = await platform.SharedNodeAsync();
        var bidders = await Task.WhenAll(Advertisers.Select(name => NamedBidderAsync(node, name)));
        var seller = await browser.OpenAsync(node, TestNode.OperatorKey, new() { TimezoneId = "Asia/Kolkata" });
        var id = await CreateAdRoundAsync(seller);
        await Task.WhenAll(bidders.Select((bidder, place) => bidder.Client.BidAsync(id, 0.85m - (place * 0.05m))));

        await seller.ReloadAsync();
        await seller.PressAsync("Close the round");
        await seller.ShowsAsync("The outcome will say that the round was closed early.");
        await seller.PressAsync("Close and settle");
        var outcome = await node.Operator.GetOutcomeAsync(id);
        var billed = outcome.Awards.Sum(award => decimal.Parse(award.Charge!, CultureInfo.InvariantCulture));
        await seller.ShowsAsync(
            FormattableString.Invariant($"240 goods were sold to 12 bidders for {billed:N2} EUR in all.")
        );
        await seller.ShowsAsync("Closed early.");
        await Assertions.Expect(seller.Locator("#awards .who a")).ToHaveTextAsync(Advertisers);
        await seller.LookAsync("seller-outcome");

        // Three clicks make next week's round, as so many small goods sell near the reserve.
        await seller.ClickAsync("text=Copy for next week");
        await seller.ShowsAsync("This is a copy of Ad slots");
        await seller.LookAsync("seller-copy");
        await seller.ClickAsync("[value=create]");
        await seller.ShowsAsync("of the awarded weight sells at the reserve");
        await seller.PressAsync("Create the round");
        await seller.ShowsAsync("The round is created.");
        var (first, copy) = (await node.Operator.GetRoundAsync(id), await node.Operator.GetRoundAsync(RoundOf(seller)));
        Assert.Equal(first.Goods, copy.Goods);
        Assert.Equal(
            (RoundStatus.Open, first.Reserve, "click", first.ClosesAt + TimeSpan.FromDays(7)),
            (copy.Status, copy.Reserve, copy.Unit, copy.ClosesAt)
        );

        var settledAt = (await node.Operator.GetChargesAsync(new() { Bidder = bidders[0].Id })).Items.Single().At;
        var month = new DateOnly(settledAt.Year, settledAt.Month, 1);
        await seller.PressAsync("Bills");
        await seller.FillAsync("#from", $"{month:O}");
        await seller.FillAsync("#to", $"{month.AddMonths(1):O}");
        await seller.PressAsync("Show");
        await seller.LookAsync("seller-bills");
        var rows = Encoding.UTF8.GetString(await seller.DownloadAsync("Export CSV")).Split(Environment.NewLine);
        Assert.Equal(
            "\uFEFFbidder,date,at,kind,round,direction,currency,quantity,forecast,amount,reason,by,id",
            rows[0]
        );
        Assert.Equal(
            outcome
                .Awards.Where(award => award.Goods.Count > 0)
                .Select(award => $"{award.Bidder},award,{id},sale,EUR,{award.Weight},,{award.Charge},,,"),
            rows.Select(row => row.Split(','))
                .Where(cells => cells.Contains(id))
                .Select(cells => string.Join(',', [cells[0], .. cells[3..]]))
        );
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task An_officer_corrects_a_weight_and_the_supplier_is_told_and_bids_again()
    {
        var time = new FakeTimeProvider(new(2030, 6, 1, 9, 0, 0, TimeSpan.Zero));
        await using var node = await platform.StartNodeAsync(time);
        var north = await node.Operator.CreateBidderAsync("north", "North Builders");
        var south = await node.Operator.CreateBidderAsync("south", "South Works");
        var officer = await browser.OpenAsync(node, TestNode.OperatorKey, new() { TimezoneId = "UTC" });
        var deadline = new DateTime(2030, 6, 4, 12, 0, 0);
        var id = await CreateTenderAsync(officer, deadline);

        var supplier = await browser.OpenAsync(node, north.Key);
        await supplier.PressAsync("School repairs");
        await BidAsync(supplier, "60", "Your sealed bid of 60.00 EUR per hour stands.");

        await officer.PressAsync("Amend");
        await officer.FillAsync("#goods", (await officer.InputValueAsync("#goods")).Replace("Roof,400", "Roof,40"));
        await officer.FillAsync("#closes", $"{deadline.AddDays(2):s}"[..16]);
        await officer.TypeByKeyboardAsync("#reason", "The roof is 40 hours, not 400.");
        await officer.PressAsync("Review the changes");
        await officer.ShowsAsync("Roof goes from 400 to 40 hours.");
        await officer.ShowsAsync("This voids every standing bid: 1 bid at present.");
        await officer.LookAsync("officer-amend");
        await officer.PressAsync("Amend the round");
        await officer.ShowsAsync("The round is amended.");

        // Nobody reloads: the feed tells the supplier's page.
        await Assertions.Expect(supplier.Locator("main > :first-child")).ToContainTextAsync("no longer stands");
        await supplier.ShowsAsync("The roof is 40 hours, not 400.");
        await supplier.LookAsync("supplier-voided");
        await supplier.PressAsync("Rounds");
        await supplier.ShowsAsync("Your bid in School repairs no longer stands.");
        await supplier.PressAsync("School repairs");
        await BidAsync(supplier, "62", "Your sealed bid of 62.00 EUR per hour stands.");
        await Assertions.Expect(supplier.Locator("main")).Not.ToContainTextAsync("no longer stands");
        var receipt = AuditFiles.ReadReceipt(await supplier.DownloadAsync("Download the receipt"));

        // South bids a day after the first deadline, and the round closes by itself at the second.
        time.Advance(TimeSpan.FromDays(4));
        await node.ClientFor(south.Key!).BidAsync(id, 70);
        time.Advance(TimeSpan.FromDays(2));
        await officer.ShowsAsync("3 goods were awarded to 2 bidders");
        await officer.LookAsync("officer-outcome");
        await officer.PressAsync("Verify");
        await officer.ShowsAsync("every award and payment follows from the recorded bids");
        await officer.LookAsync("officer-verify");
        var bundle = AuditFiles.ReadBundle(await officer.DownloadAsync("Download the bundle"));
        var verified = BundleVerifier.Verify(bundle, VerifierKey.Parse(await node.Operator.GetLogKeyAsync()), receipt);
        Assert.Equal((RoundStatus.Settled, 0), (verified.Status, verified.LeftOut.Count));
        Assert.Contains(new Good("Roof", 40), (await node.Operator.GetRoundAsync(id)).Goods);
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task A_bidder_on_a_phone_is_stopped_on_a_slip_and_told_what_it_may_owe_and_then_owes()
    {
        var node = await platform.SharedNodeAsync();
        var (bidder, rival) = (await NamedBidderAsync(node, "Alder Shoes"), await node.NewBidderAsync());
        var round = await node.Operator.CreateRoundAsync(
            TestNode.Round(900, 400) with
            {
                Title = "Ad slots for week 9",
                Description = "Two slots on the front page.\nClicks are last week's.",
                Unit = "click",
                Currency = "EUR",
                Reserve = 0.1m,
                Roster = [new(bidder.Id), new(rival.Id), new("third"), new("fourth"), new("fifth")],
            }
        );
        var size = new ViewportSize { Width = Screenshots.PhoneWidth, Height = 844 };
        var phone = await browser.OpenAsync(node, bidder.Key, new() { ViewportSize = size }, at: $"/rounds/{round.Id}");
        await phone.ShowsAsync("Your price per click, in EUR");
        await phone.ShowsAsync("You could get up to 1,300 clicks");
        await Assertions.Expect(phone.Locator("#bidders")).ToHaveValueAsync("5");

        await BidAsync(phone, "85", "That is 850 times the reserve, 0.10 EUR. You could owe up to 110,500.00 EUR.");
        Assert.Equal(0, (await node.Operator.GetRoundAsync(round.Id)).BidCount);
        await phone.LookAsync("bidder-question");
        await phone.TypeByKeyboardAsync("#amount", "0,85");
        await phone.ShowsAsync("At this bid you would owe at most 1,105.00 EUR.");
        await phone.EnterAsync();
        await phone.ShowsAsync("Your sealed bid of 0.85 EUR per click stands.");
        await phone.ShowsAsync("At this bid you would owe at most 1,105.00 EUR.");
        await phone.LookAsync("bidder-standing");
        await BidAsync(phone, "85", "That is 100 times your standing bid");

        // It pays the rival's 0.30 for the 500 clicks that it won from it, and the reserve for the other 400.
        await rival.Client.BidAsync(round.Id, 0.3m);
        await node.Operator.CloseAsync(round.Id);
        await phone.ShowsAsync("You rank 1 of 2, get 1 good with 900 clicks, and pay 190.00 EUR.");
        await phone.ShowsAsync(
            "90.00 EUR is the reserve, 0.10 EUR per click, for 900 clicks. The other 100.00 EUR is set by"
        );
        await phone.LookAsync("bidder-outcome");
        await phone.PressAsync("Bills");
        await phone.PressAsync("All time");
        await phone.ShowsAsync("You pay 190.00 EUR");
        await phone.LookAsync("bidder-bills");
        Assert.Empty(browser.Complaints);
    }

    private static string RoundOf(IPage page) => new Uri(page.Url).Segments[^1];

    private static async Task<TestAccount> NamedBidderAsync(TestNode node, string name)
    {
        var account = await node.Operator.CreateBidderAsync(TestNode.NewId(name[..3].ToLowerInvariant())[..12], name);
        return new(account.Id, account.Key!, node.ClientFor(account.Key!));
    }

    private static async Task BidAsync(IPage bidder, string amount, string reply)
    {
        await bidder.TypeByKeyboardAsync("#amount", amount);
        await bidder.EnterAsync();
        await bidder.ShowsAsync(reply);
    }

    private static byte[] AdSlots()
    {
        if (Repository.SharedData("ad-slots.csv") is { } path)
        {
            return File.ReadAllBytes(path);
        }

        var rows = Enumerable.Range(0, 240).Select(slot => $"slot-{slot},{100 + (slot * 37 % 900)},{slot * 7 % 13}");
        return Encoding.UTF8.GetBytes(string.Join('\n', rows.Prepend("slot,impressions,clicks")));
    }

    private static async Task<string> CreateAdRoundAsync(IPage seller)
    {
        await seller.PressAsync("New round");
        await seller.SetInputFilesAsync(
            "#file",
            new FilePayload
            {
                Name = "ad-slots.csv",
                MimeType = "text/csv",
                Buffer = AdSlots(),
            }
        );
        await seller.FillAsync("#unit", "click");
        await seller.FillAsync("#title", "Ad slots");
        await seller.FillAsync("#reserve", "0.10");
        await seller.FillAsync("#currency", "EUR");
        await seller.FillAsync("#closes", "2099-01-31T17:00");
        await seller.UncheckAsync("#firm");
        await seller.ClickAsync("text=How to read the table");
        await seller.FillAsync("#WeightColumn", "clicks");
        await seller.ClickAsync("[value=create]");
        await seller.ShowsAsync("Nothing is created yet.");
        await seller.ShowsAsync("of 240 goods have weight 0.");
        await seller.PressAsync("Create the round");
        await seller.ShowsAsync("The round is created.");
        return RoundOf(seller);
    }

    private static async Task<string> CreateTenderAsync(IPage officer, DateTime deadline)
    {
        await officer.PressAsync("New round");
        await officer.CheckAsync("[value=procurement]");
        await officer.CheckAsync("[value=ef1]");
        await officer.FillAsync("#goods", "Roof, 400\nWindows, 30\nFloor, 25");
        await officer.FillAsync("#unit", "hour");
        await officer.FillAsync("#title", "School repairs");
        await officer.FillAsync("#reserve", "80");
        await officer.FillAsync("#currency", "EUR");
        await officer.FillAsync("#closes", $"{deadline:s}"[..16]);
        await officer.FillAsync("#roster", "north\nsouth\nesat");
        await officer.PressAsync("Create the round");
        await officer.ShowsAsync("esat is invited but has no account");
        await officer.ShowsAsync("The deadline is firm");
        await officer.LookAsync("officer-round");
        var id = RoundOf(officer);

        await officer.GoBackAsync();
        await Assertions.Expect(officer.Locator("#title")).ToHaveValueAsync("School repairs");
        await officer.PressAsync("Create the round");
        await officer.ShowsAsync("You have already created a round like this one");
        await officer.LookAsync("officer-again");
        await officer.PressAsync("School repairs");
        Assert.Equal(id, RoundOf(officer));
        return id;
    }
}
