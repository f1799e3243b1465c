using System.Globalization;
using System.Text;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli.Tests;

/// <summary>A clean table of goods or bids, saved with a random mix of the habits of real exports.</summary>
internal sealed class DressedTable
{
    private static readonly string[] Names =
    [
        "red kettle",
        "Good",
        "Brand | EU",
        "total kettle care",
        "Müller, Söhne",
        "Lot",
        "Total Paving",
        "summer sale",
        "Signs; large",
        "2031",
        "Item",
        "Price",
    ];
    private static readonly string[] ReportTotals =
    [
        "Total: Account",
        "Gesamt: Konto",
        "Total : compte",
        "Totale: campagne",
        "Итого: Аккаунт",
        "Łącznie: konto",
        "Total",
        "Grand Total",
        "Total Amount Bid (Basis of Award)",
        "Summe",
        "Totaal",
    ];

    private readonly Random _random;
    private readonly NumberFormatInfo _format;
    private readonly char _separator;
    private readonly string[] _columns;
    private readonly string _moneyFormat;
    private readonly List<string[]> _rows = [];

    public DressedTable(int seed)
    {
        _random = new Random(seed);
        IsBids = Chance(3);
        _separator = Pick(',', ';', '\t');
        var (point, thousands) = Pick((".", ""), (".", ","), (",", "."), (",", "\u00A0"), (".", "'"));
        _format = new NumberFormatInfo { NumberDecimalSeparator = point, NumberGroupSeparator = thousands };
        _moneyFormat = IsBids ? Pick("{0}", "{0}", "BDT {0}", "{0} BDT", "Tk {0}") : "{0}";

        // Among commas or tabs a bare 1.234 is a fraction by rule, unless a count's header or a column says more.
        var showsMarks = Chance(2);
        var needsCount = thousands == "." && !showsMarks && _separator != ';';
        showsMarks |= needsCount && IsBids;
        _columns =
        [
            .. new[] { "name", "number", Chance(2) ? "kind" : "", showsMarks ? "rate" : "" }.Where(one => one != ""),
        ];
        _random.Shuffle(_columns);

        AddHeader(needsCount && !IsBids);
        AddData(withCents: !needsCount && Chance(2));
        if (Chance(3))
        {
            _rows.Add([Pick("*Corrected bid total", "Source: the sales desk", "Hinweis: vorläufig")]);
        }
    }

    public bool IsBids { get; }

    /// <summary>"name=number" for each row of the clean table.</summary>
    public string Clean { get; private set; } = "";

    public HashSet<int> TotalRows { get; } = [];

    public DecimalMark Mark => _format.NumberDecimalSeparator == "." ? DecimalMark.Point : DecimalMark.Comma;

    public string NameColumn { get; private set; } = "";

    public string NumberColumn { get; private set; } = "";

    public string Text => string.Join("\r\n", _rows.Select(row => string.Join(_separator, row.Select(Quoted))));

    public InputFile Save()
    {
        var encoding = Pick(Encoding.UTF8, Encoding.Unicode);
        return new InputFile("table", (byte[])[.. encoding.GetPreamble(), .. encoding.GetBytes(Text)]);
    }

    private void AddHeader(bool isCount)
    {
        if (Chance(2))
        {
            _rows.AddRange([Pick("Search terms report", "Bids")], ["1 March 2031 - 7 March 2031"], [""]);
        }

        var name = IsBids ? Pick("Bidder", "Name of firm") : Pick("Item", "Hakutermi");
        var number = IsBids
            ? Pick("Amount (BDT)", "Total Amount \nBase Bid")
            : Pick("Quantity", "Impr.", "Zahl\nje Tag");
        number = isCount ? "Impr." : number;
        Add(name, number, "Match type", "Share");

        string Given(string title, string column) =>
            Chance(2) ? title.Replace(" \n", " ").Replace('\n', ' ') : $"{Array.IndexOf(_columns, column) + 1}";
        NameColumn = Given(name, "name");
        NumberColumn = Given(number, "number");
    }

    private void AddData(bool withCents)
    {
        var names = Names.OrderBy(_ => _random.Next()).Take(_random.Next(2, 8));
        decimal NextValue() => _random.Next(2, Pick(12, 1_000, 50_000, 3_000_000)) / (withCents ? 100m : 1m);
        var clean = names.Select(name => (Name: name, Value: NextValue())).ToList();
        Clean = string.Join(' ', clean.Select(row => $"{row.Name}={(Exact)row.Value}"));

        var rows = clean.ToList();
        if (!IsBids && Chance(4))
        {
            var part = withCents ? 0.01m : 1m;
            rows[0] = (rows[0].Name, rows[0].Value - part);
            rows.Add((rows[0].Name, part));
        }

        var sum = rows.Sum(row => row.Value);
        var totalIsAbove = !IsBids && Chance(5);
        if (totalIsAbove)
        {
            AddTotal(Pick(ReportTotals), sum + Pick(0, 17));
        }

        var hasSubtotals = !IsBids && Chance(4);
        foreach (var group in rows.Chunk(_random.Next(2, 4)))
        {
            foreach (var (name, value) in group)
            {
                Add(name, Written(value) + (Chance(10) ? "*" : ""), Pick("Broad", "Good", "Exact"), Rate());
            }

            if (hasSubtotals)
            {
                AddTotal(Pick("Subtotal", "Zwischensumme", "Sous-total lot 1"), group.Sum(row => row.Value));
            }
        }

        for (var below = totalIsAbove ? 0 : _random.Next(3); below > 0; below--)
        {
            AddTotal(Pick(ReportTotals), sum + Pick(0, 17));
        }
    }

    private void AddTotal(string label, decimal value)
    {
        var nothing = Pick("", " --");
        var isAside = _columns.Contains("kind") && Chance(2);
        Add(isAside ? nothing : label, Written(value), isAside ? label : nothing, Chance(2) ? Rate() : "");
        TotalRows.Add(_rows.Count);
    }

    private void Add(string name, string number, string kind, string rate)
    {
        var cells = new Dictionary<string, string>
        {
            ["name"] = name,
            ["number"] = number,
            ["kind"] = kind,
            ["rate"] = rate,
        };
        _rows.Add(Array.ConvertAll(_columns, column => cells[column]));
    }

    private string Written(decimal value) =>
        string.Format(
            CultureInfo.InvariantCulture,
            _moneyFormat,
            value.ToString(value % 1 == 0 ? "N0" : "N2", _format)
        );

    private string Rate() => (_random.Next(1, 999) / 100m).ToString("N2", _format) + Pick("%", "");

    private string Quoted(string cell) => cell.AsSpan().ContainsAny(_separator, '\n') ? $"\"{cell}\"" : cell;

    private bool Chance(int oneIn) => _random.Next(oneIn) == 0;

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];
}
