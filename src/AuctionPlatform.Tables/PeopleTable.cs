using System.Text.RegularExpressions;
using AuctionPlatform.Domain;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <param name="Row">Where the file has this person, for a message.</param>
public sealed record Person(string Id, string? Name, string? Email, int Row)
{
    /// <summary>The table gave no id, so this one comes from the name or address.</summary>
    public bool HasMadeId { get; init; }
}

/// <summary>A list of people, with any of an id, a name and an email address. The header may be missing.</summary>
public static partial class PeopleTable
{
    private const string Contents = "bidders";

    /// <summary>The people, each with an id of its own. Whether ids and addresses are valid is not checked.</summary>
    /// <exception cref="InvalidAuctionException">The message names file, row and cause.</exception>
    public static Person[] Read(InputFile file, TableOptions options)
    {
        var header = PeopleHeader.Find(file, Contents, options);
        var rows = TableBody.Read(header, header.RowsBelow, Contents, row => row.Cells.SequenceEqual(header.Row.Cells));
        new Footnotes(header, Header.AbsentColumn).RemoveFrom(rows);
        TableBody.RequireAligned(header, rows, Header.AbsentColumn);
        TableBody.RequireWithinLimit(header, Contents, rows.Count);
        if (rows.Count == 0)
        {
            throw new InvalidAuctionException($"{header.Sheet.Name} has nobody below its header.");
        }

        if (header.Row.IsBlank && rows is [var line] && IsLineOfIds(line))
        {
            options.Note(header.Sheet.At(line, $"the line was read as a list of {line.FilledCount} ids."));
            rows = [.. line.Cells.Where(cell => !cell.IsBlank).Select(cell => line with { Cells = [cell] })];
        }

        var (id, name, email) = PeopleHeader.Columns(header, rows);
        var people =
            id == Header.AbsentColumn
                ? WithMadeIds(header, rows, name, email)
                : WithIds(header, rows, (id, name, email));
        options.Summarize($"{header.Summary(PlainWords.Count(people.Length, "bidder"), rows, [id, name, email])}.");
        return people;
    }

    // Two cells are an id and a name.
    private static bool IsLineOfIds(Row row) =>
        row.FilledCount > 2 && row.Cells.All(cell => cell.IsBlank || Ids.IsValid(cell.Text));

    private static Person[] WithMadeIds(Header header, List<Row> rows, int nameColumn, int emailColumn)
    {
        var ids = new MadeIds();
        var people = new List<Person>();
        foreach (var row in rows)
        {
            var name = Text(row[nameColumn]);
            var email = Address(row[emailColumn]);
            header.Sheet.Check(row, () => Validation.CheckText(name ?? "", "the name"));
            header.Sheet.Check(row, () => Validation.CheckText(email ?? "", "the email"));
            var id = ids.Next(name, email)
                ?? throw header.Sheet.Fault(
                    row,
                    "there is no id, and no name in Latin letters or address to make one from."
                );
            people.Add(new Person(id, name, email, row.Number) { HasMadeId = true });
        }

        header.Options.Note($"{header.Sheet.Name} has no ids, so each was made from the name or address.");
        return [.. people];
    }

    private static Person[] WithIds(Header header, List<Row> rows, (int Id, int Name, int Email) columns)
    {
        var (id, name, email) = columns;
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
