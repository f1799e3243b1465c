using System.Buffers.Binary;
using System.IO.Compression;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli.Tests;

public sealed class WorkbookLimitTests
{
    [Theory]
    [InlineData(900_000_000, "limit of 400,000,000 bytes")]
    [InlineData(90_000_000, "limit of 100 times its size")]
    public void A_workbook_that_unpacks_hugely_is_refused_with_nothing_unpacked(int unpackedBytes, string limit)
    {
        var file = Stating(unpackedBytes, Xlsx.Of(("Data", "id|weight\na|=1")));
        var before = GC.GetAllocatedBytesForCurrentThread();

        var error = Assert.Throws<InvalidAuctionException>(() => AuctionTables.Goods(file, Reading.NoFlags));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 5_000_000);
        Assert.Contains(limit, error.Message);
        Assert.True(error.PastLimit);
    }

    [Fact]
    public void A_workbook_that_understates_its_size_is_unpacked_no_further()
    {
        var file = Stating(1_000, Xlsx.Of(("Data", $"id|weight\n{new string('a', 5_000_000)}|=1")));
        var before = GC.GetAllocatedBytesForCurrentThread();

        Reading.OfGoods(file, Reading.NoFlags).Refused("damaged");

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4_000_000);
    }

    [Fact]
    public void A_formula_on_one_sheet_does_not_fail_a_blank_cell_on_another()
    {
        var workbook = Xlsx.Of(("Notes", "a|b|c\nd|e|!#REF!"), ("Bids", "bidder|amount|quality\na|=1|"));

        Reading.OfBids(new InputFile("bids", workbook), Reading.NoFlags, null).Gave("a=1");
    }

    /// <summary>Changes the size that the zip's directory gives for the last part, which is the sheet.</summary>
    private static InputFile Stating(int unpackedBytes, byte[] workbook)
    {
        const int SizeOffset = 24;
        var record = workbook.AsSpan().LastIndexOf("PK\u0001\u0002"u8);
        BinaryPrimitives.WriteInt32LittleEndian(workbook.AsSpan(record + SizeOffset), unpackedBytes);
        using var zip = new ZipArchive(new MemoryStream(workbook));
        Assert.Equal(unpackedBytes, zip.GetEntry("xl/worksheets/sheet1.xml")!.Length);
        return new InputFile("big.xlsx", workbook);
    }
}
