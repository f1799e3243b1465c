using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace AuctionPlatform.Web.OpenApi;

/// <summary>Reads the libraries' XML docs, so that a field is described in one place for C# and for HTTP.</summary>
internal sealed partial class XmlDocs
{
    private readonly Dictionary<Assembly, Dictionary<string, XElement>> _members = [];

    public string? Of(Type type) => Plain(Find(type, $"T:{NameOf(type)}")?.Element("summary"));

    /// <summary>The compiler copies a record's parameter docs to its properties.</summary>
    public string? Of(MemberInfo property) =>
        Plain(
            Find(property.DeclaringType!, $"P:{NameOf(property.DeclaringType!)}.{property.Name}")?.Element("summary")
        );

    private static string NameOf(Type type) => $"{type.Namespace}.{type.Name}";

    private static string? Plain(XElement? docs) =>
        docs is null ? null : Spaces().Replace(string.Concat(docs.Nodes().Select(Markdown)), " ").Trim();

    private static string Markdown(XNode node) =>
        node switch
        {
            XText text => text.Value,
            XElement { IsEmpty: true, FirstAttribute.Value: var reference } =>
                $"`{JsonNamingPolicy.CamelCase.ConvertName(reference.Split('.')[^1])}`",
            XElement code => $"`{code.Value}`",
            _ => "",
        };

    private static Dictionary<string, XElement> Load(Assembly assembly)
    {
        var path = Path.Combine(AppContext.BaseDirectory, $"{assembly.GetName().Name}.xml");
        if (!File.Exists(path))
        {
            return [];
        }

        return XDocument.Load(path).Descendants("member").ToDictionary(member => (string)member.Attribute("name")!);
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    private XElement? Find(Type type, string id)
    {
        if (!_members.TryGetValue(type.Assembly, out var members))
        {
            members = Load(type.Assembly);
            _members[type.Assembly] = members;
        }

        return members.GetValueOrDefault(id);
    }
}
