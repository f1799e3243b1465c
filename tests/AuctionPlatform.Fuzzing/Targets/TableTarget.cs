using System.IO.Compression;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Fuzzing;

/// <summary>
/// The first byte chooses the reader and its flags. The rest is the file, or a workbook's sheet unzipped.
/// </summary>
internal sealed class TableTarget : Target
{
    private const string Files = "tests/AuctionPlatform.Cli.Tests/Tables/Files";
    private const string SheetPart = "xl/worksheets/sheet1.xml";

    private const int Readers = 6;

    private static readonly Terms Terms = new() { Currency = "USD", Goods = [new Good("g", 1)] };
    private static readonly byte[] Workbook = File.ReadAllBytes($"{Files}/formula-noise.xlsx");

    public override IEnumerable<byte[]> Seeds
    {
        get
        {
            using var zip = new ZipArchive(new MemoryStream(Workbook));
            using var sheet = new StreamReader(zip.GetEntry(SheetPart)!.Open());
            var files = Texts(
                    sheet.ReadToEnd(),
                    "Prices in US$\nBidder;Bid;Currency;Quality\n;$\nLow bid;1\na;1.234*;USD;0,5\nb;No Bid\n\n*Note: x",
                    "Item,Acme,\n,Each,Qty\na,m,6\nb,m,--\nSub total,,6\nPage 1 of 2\nc,m,1.050\nKitchen total,,9",
                    "id\tname\temail\nacme\tAcme\tA <a@example.org>\nbolt",
                    "Company,Email\nLarch & Co,a@example.org\nLarch,A@example.org",
                    "bidder,amount (in thousands),capacity,bonus\na,5,10,1\nEstimate,7,,\nb,6,,0.5",
                    "bidder,quantity,day\na,12,Monday\nb,0,Monday",
                    "JobID|CPUTimeRAW\n501|600\n501.batch|600\n502|200",
                    "job  run\n1    90\n2    10\n\nPage,Views\n/a,60\n/b,30\nJumla,90"
                )
                .Concat(Directory.GetFiles(Files, "*.csv").Order().Select(File.ReadAllBytes))
                .Append(File.ReadAllBytes($"{Files}/tabulation.xls"));
            return files.SelectMany(file =>
                new byte[] { 0, 1, 2, 3, 4, 18 }.Select(byte[] (choice) => [choice, .. file])
            );
        }
    }

    public override void Run(byte[] input)
    {
        if (input is not [var choice, .. var bytes])
        {
            return;
        }

        var file = new InputFile("input", bytes is [(byte)'<', ..] ? WithSheet(bytes) : bytes);
        var reader = choice % Readers;
        MayRefuse<InvalidAuctionException>(() => Read(reader, file, OptionsOf(reader, flags: choice / Readers)));
    }

    private static void Read(int reader, InputFile file, TableOptions options)
    {
        switch (reader)
        {
            case 0:
                var goods = AuctionTables.Goods(file, options);
                Require(goods.DistinctBy(good => good.Id).Count() == goods.Length, "No good is named twice.");
                Require(goods.All(good => good is { Id.Length: > 0, Weight.Sign: >= 0 }), "Each good is sound.");
                break;
            case 1:
                var bids = AuctionTables.Bids(file, options, Terms);
                Require(bids.All(bid => bid is { Bidder.Length: > 0, Amount.Sign: >= 0 }), "Each bid is sound.");
                break;
            case 2:
                Require(PeopleTable.Read(file, options).All(person => person.Id.Length > 0), "Each person has an id.");
                break;
            case 3:
                var tender = Terms with
                {
                    Direction = Direction.Procurement,
                    Reserve = 100,
                    Mechanism = Auctioneer.CapacityMechanism,
                };
                Require(
                    AuctionTables.Bids(file, options, tender).All(bid => bid.Capacity is not { Sign: < 0 }),
                    "No capacity is negative."
                );
                break;
            case 4:
                var deliveries = DeliveriesTable.Read(
                    file,
                    options,
                    "round",
                    new HashSet<string> { "a", "b" },
                    label: null
                );
                Require(
                    deliveries.DistinctBy(one => one.Id).Count() == deliveries.Length,
                    "Each delivery has its own id."
                );
                break;
            default:
                AuctionTables.Roster(file, options, Terms with { Mechanism = Auctioneer.PersonalMechanism });
                break;
        }
    }

    private static TableOptions OptionsOf(int reader, int flags)
    {
        bool Has(int bit) => (flags & (1 << bit)) != 0;
        var columns = new Dictionary<TableSetting, string>();
        if (Has(0))
        {
            columns[reader is 0 or 2 ? TableSetting.IdColumn : TableSetting.BidderColumn] = "1";
        }

        if (Has(1))
        {
            columns[reader == 0 ? TableSetting.WeightColumn : TableSetting.AmountColumn] = Has(2) ? "2" : "3";
        }

        return new TableOptions((setting, _) => $"{setting}", _ => { })
        {
            MaxRows = 1_000,
            Columns = columns,
            TotalRows = Has(3) ? (TotalRows)(flags % 2) : null,
            IncompleteRows = Has(4) ? IncompleteRows.Skip : null,
            Repeats = Has(5) ? RepeatedIds.Sum : null,
        };
    }

    // A changed byte in a zip only breaks its compression, so the sheet is changed first and zipped after.
    private static byte[] WithSheet(byte[] xml)
    {
        using var bytes = new MemoryStream();
        bytes.Write(Workbook);
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true))
        {
            zip.GetEntry(SheetPart)!.Delete();
            using var part = zip.CreateEntry(SheetPart, CompressionLevel.NoCompression).Open();
            part.Write(xml);
        }

        return bytes.ToArray();
    }
}
