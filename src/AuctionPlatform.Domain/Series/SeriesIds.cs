using System.Globalization;
using System.Text.RegularExpressions;

namespace AuctionPlatform.Domain.Series;

/// <summary>The ids that a series gives its rounds. No caller may choose one of that form.</summary>
internal static partial class SeriesIds
{
    /// <summary>The id of the round that a schedule opens at a time.</summary>
    public static string OfOpening(string series, DateTimeOffset opensAt) =>
        string.Create(CultureInfo.InvariantCulture, $"{series}.round-{opensAt.UtcDateTime:yyyyMMdd'T'HHmmss'Z'}");

    /// <summary>
    /// A new id for a draw. It says where the draw is stored, so it needs no index. Its random end keeps it from coming
    /// again after an older backup is restored.
    /// </summary>
    public static string NewDraw(string series, int batch, int place) =>
        string.Create(CultureInfo.InvariantCulture, $"{series}.draw-{batch + 1}-{place}-{Random.Shared.Next():x8}");

    /// <summary>The batch that an id from <see cref="NewDraw"/> names, or null for any other id.</summary>
    public static (string Series, int Batch)? BatchOf(string round)
    {
        var match = DrawId().Match(round);
        return match.Success && int.TryParse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture, out var number)
            ? (match.Groups[1].Value, number - 1)
            : null;
    }

    /// <summary>Whether an id has the form that <see cref="OfOpening"/> gives.</summary>
    public static bool IsOfOpening(string round) => OpeningId().IsMatch(round);

    /// <summary>The series that an id of that form names, or null for any other id.</summary>
    public static string? SeriesOfOpening(string round) =>
        OpeningId().Match(round) is { Success: true } end ? round[..end.Index] : null;

    /// <summary>The refusal for a caller's own id that has the form of a series', or null.</summary>
    public static Refusal? RefuseReserved(string? round) =>
        round is not null && (DrawId().IsMatch(round) || IsOfOpening(round))
            ? ErrorCodes.RoundExists.Refuse(
                $"Ids such as '{round}' are those that a series gives its rounds. Choose another."
            )
            : null;

    [GeneratedRegex(@"^(.+)\.draw-([1-9][0-9]*)-[0-9]+-[0-9a-f]{8}$")]
    private static partial Regex DrawId();

    [GeneratedRegex(@"\.round-[0-9]{8}T[0-9]{6}Z$")]
    private static partial Regex OpeningId();
}
