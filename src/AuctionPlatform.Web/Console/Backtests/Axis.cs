using System.Globalization;

namespace AuctionPlatform.Web.WebConsole.Backtests;

/// <summary>A stretch of a chart between round figures, a step of 1, 2 or 5 times a power of ten apart.</summary>
internal sealed class Axis
{
    private static readonly Exact FinestStep = Exact.Parse("0.00000000000000000001");

    private Axis(IReadOnlyList<Exact> ticks) => Ticks = ticks;

    /// <summary>At least two, rising.</summary>
    public IReadOnlyList<Exact> Ticks { get; }

    /// <summary>From 0 to the top or just past it, in at most so many steps.</summary>
    public static Axis UpTo(Exact top, int mostSteps)
    {
        var reach = top.Sign > 0 ? top : Exact.One;
        var step = Steps().First(step => step * mostSteps >= reach);
        List<Exact> ticks = [Exact.Zero];
        while (ticks[^1] < reach)
        {
            ticks.Add(ticks[^1] + step);
        }

        return new Axis(ticks);
    }

    /// <summary>A tick in few characters, such as 0.05, 250k or 1.5M. Ticks are round, so nothing is lost.</summary>
    public static string Label(Exact tick)
    {
        var value = PlainWords.Roughly(tick);
        var format = value switch
        {
            0 => "0",
            < 1e-4 or >= 1e12 => "0.#E0",
            < 1e3 => "0.#####",
            < 1e6 => "0,.#k",
            < 1e9 => "0,,.#M",
            _ => "0,,,.#B",
        };
        return value.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>How far along the axis a value lies, from 0 to 1.</summary>
    public double Share(Exact value) => PlainWords.Roughly(value) / PlainWords.Roughly(Ticks[^1]);

    /// <summary>The same as an SVG length. A vertical axis is measured from its top.</summary>
    public string Place(Exact value, bool fromEnd = false)
    {
        var share = Share(value);
        return string.Create(CultureInfo.InvariantCulture, $"{(fromEnd ? 1 - share : share) * 100:0.##}%");
    }

    private static IEnumerable<Exact> Steps()
    {
        for (var power = FinestStep; ; power *= 10)
        {
            yield return power;
            yield return power * 2;
            yield return power * 5;
        }
    }
}
