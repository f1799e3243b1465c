using System.Text.RegularExpressions;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <param name="Row">Where the file has this person, for a message.</param>
public sealed record Person(string Id, string? Name, string? Email, int Row);

/// <summary>A list of people: an id, and perhaps a name and an email address. The header may be missing.</summary>
public static partial class PeopleTable
{
    private const string Contents = "bidders";

    /// <summary>The people, each with an id of its own. Whether ids and addresses are valid is not checked.</summary>
    /// <exception cref="InvalidAuctionException">The message names file, row and cause.</exception>
    public static Person[] Read(InputFile file, TableOptions options)
    {
        var header = PeopleHeader.Find(file, Contents, options);
        var rows = TableBody.Read(header, Contents, row => row.Cells.SequenceEqual(header.Row.Cells));
        new Footnotes(header, Header.AbsentColumn).RemoveFrom(rows);
        TableBody.RequireAligned(header, rows, Header.AbsentColumn);
        TableBody.RequireWithinLimit(header, Contents, rows.Count);
        if (rows.Count == 0)
        {
            throw new InvalidAuctionException($"{header.Sheet.Name} has nobody below its header.");
        }

        var (id, name, email) = PeopleHeader.Columns(header, rows);
        var people = new OrderedDictionary<string, Person>();
        foreach (var row in rows)
        {
            if (row[id].IsEmpty || row[id] == Cell.Failed)
            {
                throw header.Sheet.Fault(row, "the id is empty.");
            }

            var person = new Person(Phrases.Composed(row[id].Text), Text(row[name]), Address(row[email]), row.Number);
            header.Sheet.Check(row, () => Validation.CheckText(person.Name ?? "", "the name"));
            if (!people.TryAdd(person.Id, person))
            {
                throw header.Sheet.Fault(
                    row,
                    $"the id {row[id]} is named twice, here and in row {people[person.Id].Row}."
                );
            }
        }

        options.Summarize($"{header.Summary(PlainWords.Count(people.Count, "bidder"), rows, [id, name, email])}.");
        return [.. people.Values];
    }

    private static string? Text(Cell cell) =>
        cell.IsEmpty || cell == Cell.Failed ? null : Phrases.OneLine(Phrases.Composed(cell.Text));

    private static string? Address(Cell cell)
    {
        if (MissingValues.IsMissing(cell) || Text(cell) is not { } text)
        {
            return null;
        }

        var wrapped = WrappedAddress().Match(text);
        return wrapped.Success ? wrapped.Groups["address"].Value : text;
    }

    // As a mail program or a link gives it.
    [GeneratedRegex(@"\A([^<>@]*<(?<address>[^<>]+)>|mailto:(?<address>.+))\z", RegexOptions.IgnoreCase)]
    private static partial Regex WrappedAddress();
}
