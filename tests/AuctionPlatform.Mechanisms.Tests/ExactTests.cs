using System.Globalization;
using System.Numerics;

namespace AuctionPlatform.Mechanisms.Tests;

public sealed class ExactTests
{
    [Theory]
    [InlineData("0", "0")]
    [InlineData("-0.000", "0")]
    [InlineData("0e999999999999999999999", "0")]
    [InlineData("+007.500", "7.5")]
    [InlineData(".5", "0.5")]
    [InlineData("5.", "5")]
    [InlineData("1200", "1200")]
    [InlineData("100.001", "100.001")]
    [InlineData("1.25E+3", "1250")]
    [InlineData("-1200e-5", "-0.012")]
    [InlineData("1.2345678901234567E-4", "0.00012345678901234567")]
    [InlineData("-9223372036854775808", "-9223372036854775808")]
    [InlineData("1e20", "100000000000000000000")]
    public void Text_is_read_exactly_and_written_canonically(string text, string canonical) =>
        Assert.Equal(canonical, Exact.Parse(text).ToString());

    [Theory]
    [InlineData("")]
    [InlineData(".")]
    [InlineData("-")]
    [InlineData("--1")]
    [InlineData(" 1")]
    [InlineData("1,5")]
    [InlineData("1.2.3")]
    [InlineData("1e")]
    [InlineData("e5")]
    [InlineData("1e1.5")]
    [InlineData("NaN")]
    [InlineData("0x10")]
    [InlineData("١٢")]
    [InlineData("1e100")]
    [InlineData("1e-101")]
    [InlineData("1e999999999")]
    [InlineData("1e-99999999999999999999999")]
    public void Other_text_is_refused(string text)
    {
        Assert.False(Exact.TryParse(text, out _));
        Assert.Throws<FormatException>(() => Exact.Parse(text));
    }

    [Fact]
    public void Arithmetic_agrees_with_integers_on_both_sides_of_64_bits()
    {
        var random = new Random(1);
        for (var i = 0; i < 20_000; i++)
        {
            ((var a, var x), (var b, var y)) = (Draw(random), Draw(random));

            Assert.Equal(Parse(x + y, 25), a + b);
            Assert.Equal(Parse(x - y, 25), a - b);
            Assert.Equal(Parse(x * y, 50), a * b);
            Assert.Equal((x.CompareTo(y), x.Sign, x == y), (a.CompareTo(b), a.Sign, a == b));
            Assert.Equal(a.GetHashCode(), (a + b - b).GetHashCode());
            Assert.Equal(a * b, Exact.Parse((a * b).ToString()));
            Assert.True(a.Floor(3) <= a && a - a.Floor(3) < 0.001m && a.Ceiling(3) >= a && a.Ceiling(3) - a < 0.001m);
        }
    }

    [Fact]
    public void Conversions_lose_nothing()
    {
        Assert.Equal(Exact.Zero, default);
        Assert.Equal(Exact.One, 1.000m);
        Assert.Equal(Exact.Parse("9223372036854775808"), -(Exact)long.MinValue);
        foreach (var value in (decimal[])[decimal.MaxValue, decimal.MinValue, -0.0000000000000000000000000001m, 12.5m])
        {
            Assert.Equal(value.ToString(CultureInfo.InvariantCulture), ((Exact)value).ToString());
        }
    }

    [Fact]
    public void The_longest_payment_and_welfare_read_back()
    {
        Exact large = Exact.Parse("999999999999999.9999999999999"),
            fine = Exact.Parse("0.00000000000000000001");
        var auction = new Auction(
            Make.Terms("efx", [large, large, large, fine]) with
            {
                Reserve = fine,
            },
            [new("a", large, large), new("b", fine, fine)]
        );

        var outcome = Auctioneer.Settle(auction);

        Assert.Equal(outcome.Welfare, Exact.Parse($"{outcome.Welfare}"));
        Assert.Equal(60, outcome.Revenue!.Value.Scale);
        Assert.Equal(outcome.Revenue, Exact.Parse($"{outcome.Revenue}"));
    }

    /// <summary>A number, and the same times 10^25.</summary>
    private static (Exact Value, BigInteger Scaled) Draw(Random random)
    {
        var units = random.Next(4) switch
        {
            0 => random.Next(-3, 4),
            1 => (BigInteger)long.MaxValue + random.Next(-2, 3),
            2 => random.NextInt64() >> random.Next(63),
            _ => (BigInteger)random.NextInt64() * random.Next() * 100,
        };
        (units, var places) = (random.Next(2) == 0 ? units : -units, random.Next(2) * random.Next(26));
        return (Parse(units, places), units * BigInteger.Pow(10, 25 - places));
    }

    private static Exact Parse(BigInteger units, int places) =>
        Exact.Parse(string.Create(CultureInfo.InvariantCulture, $"{units}e-{places}"));
}
