<?xml version='1.0' encoding='UTF-8'?>
<pfif:pfif xmlns:pfif="http://zesty.ca/pfif/1.4">
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.1</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Neighbour</pfif:author_name>
  <pfif:source_name>Field hospital (invented)</pfif:source_name>
  <pfif:source_date>2026-12-19T05:27:36Z</pfif:source_date>
  <pfif:full_name>Esther Cardona Gómez</pfif:full_name>
  <pfif:given_name>Esther</pfif:given_name>
  <pfif:family_name>Cardona Gómez</pfif:family_name>
  <pfif:description>Walks with a stick.</pfif:description>
  <pfif:sex>female</pfif:sex>
  <pfif:age>26</pfif:age>
  <pfif:home_city>Policarpa</pfif:home_city>
  <pfif:home_country>CO</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.1.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.1</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Shelter volunteer</pfif:author_name>
    <pfif:source_date>2026-12-20T04:34:28Z</pfif:source_date>
    <pfif:status>information_sought</pfif:status>
    <pfif:text>We have not heard from Esther since Monday. Any news is welcome.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.1.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.1</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Colleague</pfif:author_name>
    <pfif:source_date>2026-12-21T08:19:58Z</pfif:source_date>
    <pfif:text>The family has moved to Riverside Clinic.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.2</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Neighbour</pfif:author_name>
  <pfif:source_name>Volunteer desk (invented)</pfif:source_name>
  <pfif:source_date>2026-12-23T16:44:27Z</pfif:source_date>
  <pfif:full_name>Jaime Herrera</pfif:full_name>
  <pfif:given_name>Jaime</pfif:given_name>
  <pfif:family_name>Herrera</pfif:family_name>
  <pfif:sex>male</pfif:sex>
  <pfif:age>16</pfif:age>
  <pfif:home_city>Yacopí</pfif:home_city>
  <pfif:home_country>CO</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.2.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.2</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Nurse on duty</pfif:author_name>
    <pfif:source_date>2026-12-23T20:07:22Z</pfif:source_date>
    <pfif:status>information_sought</pfif:status>
    <pfif:text>Looking for Jaime, who works near Market Square.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.2.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.2</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Sister</pfif:author_name>
    <pfif:source_date>2026-12-23T20:46:09Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>General Hospital</pfif:last_known_location>
    <pfif:text>Jaime está bien, pero no tiene teléfono.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.3</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Colleague</pfif:author_name>
  <pfif:source_name>Field hospital (invented)</pfif:source_name>
  <pfif:source_date>2026-12-15T10:13:29Z</pfif:source_date>
  <pfif:full_name>Estefanía Blanca</pfif:full_name>
  <pfif:given_name>Estefanía</pfif:given_name>
  <pfif:family_name>Blanca</pfif:family_name>
  <pfif:description>Carries a green rucksack.</pfif:description>
  <pfif:sex>female</pfif:sex>
  <pfif:age>39</pfif:age>
  <pfif:home_city>Albacete</pfif:home_city>
  <pfif:home_country>ES</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.3.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.3</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Son</pfif:author_name>
    <pfif:source_date>2026-12-18T09:32:29Z</pfif:source_date>
    <pfif:status>information_sought</pfif:status>
    <pfif:text>Looking for Estefanía, who works near Town library.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.4</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Son</pfif:author_name>
  <pfif:source_name>Family hotline (invented)</pfif:source_name>
  <pfif:source_date>2026-12-17T07:17:06Z</pfif:source_date>
  <pfif:full_name>مالك رابح فارس</pfif:full_name>
  <pfif:given_name>مالك رابح</pfif:given_name>
  <pfif:family_name>فارس</pfif:family_name>
  <pfif:sex>male</pfif:sex>
  <pfif:age>43</pfif:age>
  <pfif:home_city>فرجيوة</pfif:home_city>
  <pfif:home_country>DZ</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.4.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.4</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Nurse on duty</pfif:author_name>
    <pfif:source_date>2026-12-17T08:06:59Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text>Not on the list at Market Square. Neighbours have no news either.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.5</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Neighbour</pfif:author_name>
  <pfif:source_name>Volunteer desk (invented)</pfif:source_name>
  <pfif:source_date>2026-12-17T19:59:23Z</pfif:source_date>
  <pfif:full_name>Amy Berg</pfif:full_name>
  <pfif:given_name>Amy</pfif:given_name>
  <pfif:family_name>Berg</pfif:family_name>
  <pfif:sex>female</pfif:sex>
  <pfif:age>2</pfif:age>
  <pfif:home_city>Alabama</pfif:home_city>
  <pfif:home_country>US</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.5.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.5</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Nurse on duty</pfif:author_name>
    <pfif:source_date>2026-12-18T00:03:49Z</pfif:source_date>
    <pfif:status>information_sought</pfif:status>
    <pfif:text>Has anybody seen Amy? The family is waiting at Field hospital by the airport.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.5.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.5</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Son</pfif:author_name>
    <pfif:source_date>2026-12-20T10:12:14Z</pfif:source_date>
    <pfif:text>The family has moved to Harbour warehouse.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.6</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Son</pfif:author_name>
  <pfif:source_name>Family hotline (invented)</pfif:source_name>
  <pfif:source_date>2026-12-21T22:13:15Z</pfif:source_date>
  <pfif:full_name>Leonor Castro Gutiérrez</pfif:full_name>
  <pfif:given_name>Leonor</pfif:given_name>
  <pfif:family_name>Castro Gutiérrez</pfif:family_name>
  <pfif:description>Was wearing a red jacket.</pfif:description>
  <pfif:sex>female</pfif:sex>
  <pfif:age>47</pfif:age>
  <pfif:home_city>Samacá</pfif:home_city>
  <pfif:home_country>CO</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.6.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.6</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Neighbour</pfif:author_name>
    <pfif:source_date>2026-12-22T02:22:42Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text>Last seen on Sunday, walking towards North Stadium.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.6.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.6</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Cousin</pfif:author_name>
    <pfif:source_date>2026-12-22T06:20:17Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>University sports hall</pfif:last_known_location>
    <pfif:text>Seen in the queue for water at University sports hall.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.7</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Shelter volunteer</pfif:author_name>
  <pfif:source_name>Family hotline (invented)</pfif:source_name>
  <pfif:source_date>2026-12-17T19:31:37Z</pfif:source_date>
  <pfif:full_name>Jennifer Johnson</pfif:full_name>
  <pfif:given_name>Jennifer</pfif:given_name>
  <pfif:family_name>Johnson</pfif:family_name>
  <pfif:description>Carries a green rucksack.</pfif:description>
  <pfif:sex>female</pfif:sex>
  <pfif:age>59</pfif:age>
  <pfif:home_city>New Hampshire</pfif:home_city>
  <pfif:home_country>US</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.7.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.7</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Shelter volunteer</pfif:author_name>
    <pfif:source_date>2026-12-20T05:02:17Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Riverside Clinic</pfif:last_known_location>
    <pfif:text>Treated for a sprained ankle and discharged.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.8</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Neighbour</pfif:author_name>
  <pfif:source_name>Shelter list (invented)</pfif:source_name>
  <pfif:source_date>2026-12-17T02:26:57Z</pfif:source_date>
  <pfif:full_name>Alberto Andrés Gómez Sánchez</pfif:full_name>
  <pfif:given_name>Alberto Andrés</pfif:given_name>
  <pfif:family_name>Gómez Sánchez</pfif:family_name>
  <pfif:sex>male</pfif:sex>
  <pfif:age>10</pfif:age>
  <pfif:home_city>Pital</pfif:home_city>
  <pfif:home_country>CO</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.8.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.8</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Nurse on duty</pfif:author_name>
    <pfif:source_date>2026-12-18T03:25:41Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>St Anne's Church hall</pfif:last_known_location>
    <pfif:text>Seen in the queue for water at St Anne's Church hall.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.8.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.8</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Shelter volunteer</pfif:author_name>
    <pfif:source_date>2026-12-18T10:38:19Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>University sports hall</pfif:last_known_location>
    <pfif:text>Alberto Andrés está bien, pero no tiene teléfono.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.8.3</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.8</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Nurse on duty</pfif:author_name>
    <pfif:source_date>2026-12-20T11:07:55Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Market Square</pfif:last_known_location>
    <pfif:text>Seen in the queue for water at Market Square.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.9</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Son</pfif:author_name>
  <pfif:source_name>Family hotline (invented)</pfif:source_name>
  <pfif:source_date>2026-12-14T11:01:20Z</pfif:source_date>
  <pfif:full_name>Pranav Parsa</pfif:full_name>
  <pfif:given_name>Pranav</pfif:given_name>
  <pfif:family_name>Parsa</pfif:family_name>
  <pfif:description>Wears glasses.</pfif:description>
  <pfif:sex>male</pfif:sex>
  <pfif:age>62</pfif:age>
  <pfif:home_city>Berhampore</pfif:home_city>
  <pfif:home_country>IN</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.9.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.9</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Pranav Parsa</pfif:author_name>
    <pfif:source_date>2026-12-18T15:05:23Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>is_note_author</pfif:status>
    <pfif:last_known_location>Harbour warehouse</pfif:last_known_location>
    <pfif:text>We are all together at Harbour warehouse. Do not try to come, the road is closed.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.10</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Sister</pfif:author_name>
  <pfif:source_name>Family hotline (invented)</pfif:source_name>
  <pfif:source_date>2026-12-17T19:38:58Z</pfif:source_date>
  <pfif:full_name>Firdevis İhsanoğlu</pfif:full_name>
  <pfif:given_name>Firdevis</pfif:given_name>
  <pfif:family_name>İhsanoğlu</pfif:family_name>
  <pfif:sex>female</pfif:sex>
  <pfif:age>27</pfif:age>
  <pfif:home_city>İskenderun</pfif:home_city>
  <pfif:home_country>TR</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.10.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.10</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Firdevis İhsanoğlu</pfif:author_name>
    <pfif:source_date>2026-12-20T18:50:06Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>is_note_author</pfif:status>
    <pfif:last_known_location>North Stadium</pfif:last_known_location>
    <pfif:text>I am safe. My battery is nearly flat.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.10.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.10</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Sister</pfif:author_name>
    <pfif:source_date>2026-12-21T00:09:53Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Market Square</pfif:last_known_location>
    <pfif:text>Registered at Market Square on Wednesday, with two relatives.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.11</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Nurse on duty</pfif:author_name>
  <pfif:source_name>Shelter list (invented)</pfif:source_name>
  <pfif:source_date>2026-12-22T13:42:11Z</pfif:source_date>
  <pfif:full_name>Iván Ospina Lozano</pfif:full_name>
  <pfif:given_name>Iván</pfif:given_name>
  <pfif:family_name>Ospina Lozano</pfif:family_name>
  <pfif:sex>male</pfif:sex>
  <pfif:home_city>Patía</pfif:home_city>
  <pfif:home_country>CO</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.11.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.11</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Son</pfif:author_name>
    <pfif:source_date>2026-12-22T15:47:54Z</pfif:source_date>
    <pfif:status>information_sought</pfif:status>
    <pfif:text>We have not heard from Iván since Sunday. Any news is welcome.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.11.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.11</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Son</pfif:author_name>
    <pfif:source_date>2026-12-22T23:27:45Z</pfif:source_date>
    <pfif:status>believed_dead</pfif:status>
    <pfif:text>Identified by a relative on Tuesday.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.12</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Son</pfif:author_name>
  <pfif:source_name>Field hospital (invented)</pfif:source_name>
  <pfif:source_date>2026-12-20T03:24:26Z</pfif:source_date>
  <pfif:full_name>Alix Arévalo Amaya</pfif:full_name>
  <pfif:given_name>Alix</pfif:given_name>
  <pfif:family_name>Arévalo Amaya</pfif:family_name>
  <pfif:description>Wears glasses.</pfif:description>
  <pfif:sex>female</pfif:sex>
  <pfif:age>58</pfif:age>
  <pfif:home_city>Remolino</pfif:home_city>
  <pfif:home_country>CO</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.12.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.12</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Son</pfif:author_name>
    <pfif:source_date>2026-12-21T07:53:54Z</pfif:source_date>
    <pfif:status>information_sought</pfif:status>
    <pfif:text>We have not heard from Alix since Wednesday. Any news is welcome.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.12.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.12</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Colleague</pfif:author_name>
    <pfif:source_date>2026-12-22T00:29:44Z</pfif:source_date>
    <pfif:text>Also asked at North Stadium on Sunday.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.88674aa2d1d4393f44ccce01</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:07Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
  <pfif:full_name>Evaristo Quintanar</pfif:full_name>
  <pfif:age>71</pfif:age>
  <pfif:home_city>Río Claro</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.0983480393ddc43882c22e6f</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.88674aa2d1d4393f44ccce01</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.9e91a2a6ecdb7cc415b9a1f2</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.88674aa2d1d4393f44ccce01</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:status>believed_dead</pfif:status>
    <pfif:text>A neighbour says that he died in the landslide.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.06a714697ded2fdc0d7cd496</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:07Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
  <pfif:full_name>Marisol Etxeberria</pfif:full_name>
  <pfif:age>29</pfif:age>
  <pfif:home_city>Puerto Viejo</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.c274543fec1c91c18f65f6ff</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.06a714697ded2fdc0d7cd496</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.0c924f833f9c34ea1a0755b0</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:07Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
  <pfif:full_name>Teodoro Vilanueva</pfif:full_name>
  <pfif:age>54</pfif:age>
  <pfif:home_city>Las Palmas</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.ad885dfe56be06e7665fd960</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.0c924f833f9c34ea1a0755b0</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.d954f3b596154e408258369c</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:07Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
  <pfif:full_name>Yaretzi Olmedo</pfif:full_name>
  <pfif:description>Yellow raincoat, two plaits, a gap in her front teeth.</pfif:description>
  <pfif:age>7</pfif:age>
  <pfif:home_city>Río Claro</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.c09daa9a8c8de841c0c0ecd7</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.d954f3b596154e408258369c</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.a3a31b4ff3607f7252666f6f</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:07Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
  <pfif:full_name>Nicanor Arismendi</pfif:full_name>
  <pfif:description>Walks with a stick. He has diabetes.</pfif:description>
  <pfif:age>66</pfif:age>
  <pfif:home_city>Las Palmas</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.e96a92f1cd18a5847575b465</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.a3a31b4ff3607f7252666f6f</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.06a08e714a71c721f78bd52f</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:07Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
  <pfif:full_name>Casimiro Benavente</pfif:full_name>
  <pfif:age>38</pfif:age>
  <pfif:home_city>San Telmo</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.12c57df7163287bee0c7bd24</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.06a08e714a71c721f78bd52f</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.16439460be765c43997baaaa</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.06a08e714a71c721f78bd52f</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:text>I know where he is. Send $200 by Western Union.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.59997b968c36f06f86ebb519</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:07Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
  <pfif:full_name>Ludmila Zavaleta</pfif:full_name>
  <pfif:age>62</pfif:age>
  <pfif:home_city>Puerto Viejo</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.058faaf8e962cfc65e92925b</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.59997b968c36f06f86ebb519</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.a0a8f3a83a99671dc40aeb04</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.59997b968c36f06f86ebb519</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Stadium shelter</pfif:last_known_location>
    <pfif:text>I think I saw her in the queue for water.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.e9bb322dfa6b14daf1c84336</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.59997b968c36f06f86ebb519</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text>We went to the stadium. That was another woman.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.5d666225cfd758ad4b8a3ff3</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:07Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
  <pfif:full_name>Anselmo Urrutia Pizarro</pfif:full_name>
  <pfif:description>Grey beard, a scar on his left hand.</pfif:description>
  <pfif:age>47</pfif:age>
  <pfif:home_city>San Telmo</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.7cb5ce6e10d6f1da58537121</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.5d666225cfd758ad4b8a3ff3</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.c5f427b48c2cf47973e9783f</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:07Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
  <pfif:full_name>Anselmo Urutia Pizarro</pfif:full_name>
  <pfif:age>47</pfif:age>
  <pfif:home_city>San Telmo</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.ea2535265d3c470eaa290206</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.c5f427b48c2cf47973e9783f</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:07Z</pfif:source_date>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Central School</pfif:last_known_location>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.64f92ddf150beacc4851569a</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:08Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:08Z</pfif:expiry_date>
  <pfif:source_name>Hospital del Cerro</pfif:source_name>
  <pfif:source_date>2026-12-24T06:40:08Z</pfif:source_date>
  <pfif:full_name>Rosa Lugo</pfif:full_name>
  <pfif:age>40</pfif:age>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.6eeef2ecb717747863b90946</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.64f92ddf150beacc4851569a</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:08Z</pfif:entry_date>
    <pfif:author_name>Hospital del Cerro</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:08Z</pfif:source_date>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Hospital del Cerro</pfif:last_known_location>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.322912b115a79be6be123790</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:08Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:08Z</pfif:expiry_date>
  <pfif:source_name>Hospital del Cerro</pfif:source_name>
  <pfif:source_date>2026-12-24T06:40:08Z</pfif:source_date>
  <pfif:full_name>Luis Gil</pfif:full_name>
  <pfif:age>52</pfif:age>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.9532697e443ed0c4833b51bf</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:08Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:08Z</pfif:expiry_date>
  <pfif:source_name>Hospital del Cerro</pfif:source_name>
  <pfif:source_date>2026-12-24T06:40:08Z</pfif:source_date>
  <pfif:full_name>Eva Lima</pfif:full_name>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.97e4e6e4f5f90bf5318c0044</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.9532697e443ed0c4833b51bf</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:08Z</pfif:entry_date>
    <pfif:author_name>Hospital del Cerro</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:08Z</pfif:source_date>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Hospital del Cerro</pfif:last_known_location>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.d6fa1cfde409ea1ff39174ff</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:08Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:08Z</pfif:expiry_date>
  <pfif:source_name>Hospital del Cerro</pfif:source_name>
  <pfif:source_date>2026-12-24T06:40:08Z</pfif:source_date>
  <pfif:full_name>Ana Mora</pfif:full_name>
  <pfif:age>31</pfif:age>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.80cdf29f2ccab0edac03c948</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.d6fa1cfde409ea1ff39174ff</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:08Z</pfif:entry_date>
    <pfif:author_name>Hospital del Cerro</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:08Z</pfif:source_date>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Hospital del Cerro</pfif:last_known_location>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.c6caba02ee4eec6f0ce296c1</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:08Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-22T06:40:08Z</pfif:expiry_date>
  <pfif:author_name>Ana Pérez (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-24T06:40:09Z</pfif:source_date>
  <pfif:full_name>Ana Pérez</pfif:full_name>
  <pfif:photo_url>https://kept.example/photos/ca82f692458b8ba2dbd16a58.jpg</pfif:photo_url>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.6facb17ea9925b6bdfd92b43</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.c6caba02ee4eec6f0ce296c1</pfif:person_record_id>
    <pfif:entry_date>2026-12-24T06:40:08Z</pfif:entry_date>
    <pfif:author_name>Ana Pérez (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-24T06:40:08Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>is_note_author</pfif:status>
    <pfif:last_known_location>Central School</pfif:last_known_location>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.abd2275ca89dabc6c83d4473</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:08Z</pfif:entry_date>
  <pfif:expiry_date>2026-12-24T06:40:08Z</pfif:expiry_date>
  <pfif:source_date>2026-12-24T06:40:09Z</pfif:source_date>
  <pfif:full_name/>
</pfif:person>
<pfif:note xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:note_record_id>partner.example/n1</pfif:note_record_id>
  <pfif:person_record_id>partner.example/p1</pfif:person_record_id>
  <pfif:entry_date>2026-12-24T06:40:07Z</pfif:entry_date>
  <pfif:author_name>Rosa Lima</pfif:author_name>
  <pfif:source_date>2024-03-02T12:00:00Z</pfif:source_date>
  <pfif:text>Its person has not arrived</pfif:text>
</pfif:note>
</pfif:pfif>
