using System.Globalization;
using System.Text;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli.Tests;

public sealed class TablePropertyTests
{
    private static readonly TableOptions NoFlags = new((setting, _) => $"{setting}", _ => { });
    private static readonly Terms Terms = new() { Goods = [new Good("g", 1)] };

    [Theory]
    [InlineData("a,1.5\nb,2.25\n")]
    [InlineData("a;1,5\nb;2,25\n")]
    [InlineData("a\t1,5\nb\t2,25\n")]
    [InlineData("a|1,5\nb|2,25\n")]
    public void With_no_header_a_decimal_comma_is_not_taken_for_the_separator(string text)
    {
        var byPosition = NoFlags with
        {
            Columns = new Dictionary<TableSetting, string>
            {
                [TableSetting.IdColumn] = "1",
                [TableSetting.WeightColumn] = "2",
            },
        };

        Assert.Equal(
            [new Good("a", 1.5m), new Good("b", 2.25m)],
            AuctionTables.Goods(new("goods", Encoding.UTF8.GetBytes(text)), byPosition)
        );
    }

    [Fact]
    public void No_bytes_crash_a_reader()
    {
        var random = new Random(1);
        byte[][] samples =
        [
            [],
            "bidder\tamount\tnote\nthe first bidder\t1.5\ta long note\nthe second bidder\t2\tanother note\n"u8.ToArray(),
            "Title\nbidder,amount,quality\n\"a, b\",\"$1,234.50\",1\nc,2e1,5%\nTotal,3,\n"u8.ToArray(),
            [0xFF, 0xFE, .. Encoding.Unicode.GetBytes("bidder;amount\r\nMüller;1.234,5 €\r\nb;2\r\n")],
            """{"goods":[{"id":"a","weight":1}],"bids":[{"bidder":"b","amount":"2"}]} {"goods":[],"bids":[]}"""u8.ToArray(),
            [0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1, .. new byte[600]],
            Xlsx.Of(("Data", "bidder|amount\na|=1.5\nb|2")),
        ];
        var (read, refused) = (0, 0);
        for (var trial = 0; trial < 3_000; trial++)
        {
            var file = new InputFile("fuzz", Damaged(samples[trial % samples.Length], random));
            foreach (var reader in new Action<InputFile>[] { ReadAsTable, ReadAsJson })
            {
                var error = Record.Exception(() => reader(file));
                Assert.True(
                    error is null or InvalidAuctionException,
                    $"{Convert.ToBase64String(file.Bytes.Span)}: {error}"
                );
                _ = error is null ? read++ : refused++;
            }
        }

        Assert.True(read > 100 && refused > 100, $"{read} were read and {refused} refused.");
    }

    [Theory]
    [InlineData(',', ".", ",")]
    [InlineData(';', ",", ".")]
    [InlineData(';', ".", ",")]
    [InlineData(';', ",", "\u00A0")]
    [InlineData(';', ".", "'")]
    [InlineData('\t', ",", ".")]
    [InlineData('\t', ".", "")]
    public void No_way_of_writing_numbers_is_misread_in_silence(char separator, string point, string thousands)
    {
        var random = new Random(2);
        var format = new NumberFormatInfo { NumberDecimalSeparator = point, NumberGroupSeparator = thousands };
        var read = 0;
        for (var trial = 0; trial < 500; trial++)
        {
            decimal[] amounts =
            [
                .. Enumerable
                    .Range(0, random.Next(1, 4))
                    .Select(_ => new decimal(random.Next(1 << random.Next(1, 25)), 0, 0, false, (byte)random.Next(5))),
            ];
            var rows = amounts.Select(
                (amount, i) => $"b{i}{separator}\"{amount.ToString($"N{amount.Scale}", format)}\"\n"
            );
            var (file, warned) = (
                new InputFile("bids", Encoding.UTF8.GetBytes($"bidder{separator}amount\n{string.Concat(rows)}")),
                false
            );
            try
            {
                var bids = AuctionTables.Bids(file, NoFlags with { Note = _ => warned = true }, Terms);
                Assert.True(
                    warned || bids.Select(bid => bid.Amount).SequenceEqual(amounts.Select(amount => (Exact)amount)),
                    string.Concat(rows)
                );
                read++;
            }
            catch (InvalidAuctionException error)
            {
                Assert.Contains("ambiguous", error.Message);
                var told = NoFlags with { DecimalMark = point == "." ? DecimalMark.Point : DecimalMark.Comma };
                Assert.Equal(
                    amounts.Select(amount => (Exact)amount),
                    AuctionTables.Bids(file, told, Terms).Select(bid => bid.Amount)
                );
            }
        }

        Assert.InRange(read, 400, 500);
    }

    private static void ReadAsTable(InputFile file) => AuctionTables.Bids(file, NoFlags, Terms);

    private static void ReadAsJson(InputFile file) =>
        JsonDocuments
            .Split(TextDecoding.ToUtf8(file), oneEachLine: false)
            .ForEach(document => AuctionJson.Read<Auction>(document.Json.Span));

    private static byte[] Damaged(byte[] sample, Random random)
    {
        var bytes = sample.ToList();
        for (var edits = sample is [] ? random.Next(200) : random.Next(1, 4); edits > 0; edits--)
        {
            var at = random.Next(bytes.Count + 1);
            bytes.RemoveRange(at, Math.Min(random.Next(2), bytes.Count - at));
            bytes.Insert(at, random.Next(2) == 0 ? (byte)random.Next(256) : ",;\t\"\r\n.-e01 "u8[random.Next(12)]);
        }

        return [.. bytes];
    }
}
