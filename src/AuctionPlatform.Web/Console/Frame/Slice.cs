namespace AuctionPlatform.Web.WebConsole.Frame;

/// <summary>One page of a list that is held whole. A page past the end is the last.</summary>
public sealed record Slice(int Number, int Size, int Total)
{
    public int Start => (Number - 1) * Size;

    public int End => Math.Min(Start + Size, Total);

    public int Last => Math.Max(1, (Total + Size - 1) / Size);

    public IEnumerable<T> Cut<T>(IEnumerable<T> items) => items.Skip(Start).Take(Size);

    internal static Slice Asked(Form form, int size, int total, int otherwise = 1)
    {
        var first = new Slice(1, size, total);
        return first with
        {
            Number = Math.Clamp(int.TryParse(form["page"], out var asked) ? asked : otherwise, 1, first.Last),
        };
    }
}
